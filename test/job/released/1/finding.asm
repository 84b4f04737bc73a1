# format: 1
# profile: p3-classic
# origin: found in design.yaml
# finding: lw writes the wrong value to $1
# needs: lw ori sw
# base: 0x0

    ori $1, $0, 1
    sw $1, 0($0)
    lw $1, 0($0)
