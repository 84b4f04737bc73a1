# format: 1
# profile: p4
# origin: directed test
# needs: beq jal nop ori sw
# base: 0x3000
#
# Offsets of more than eight bits, in both directions.

    ori $1, $0, 1
    beq $0, $0, far
    nop
near:
    sw $1, 0($0)
    jal end
    nop
.text 0x3c00
far:
    ori $1, $0, 2
    beq $0, $0, near
    nop
end:
    sw $31, 4($0)
