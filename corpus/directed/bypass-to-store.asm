# format: 1
# profile: p5
# origin: directed test
# needs: lw nop ori sw
#
# A loaded value is stored, and used as an address, at each distance.

    ori $1, $0, 40
    sw $1, 0($0)
    lw $2, 0($0)
    sw $2, 4($0)
    lw $5, 0($0)
    sw $1, 0($5)
    lw $3, 0($0)
    nop
    sw $3, 8($0)
    lw $6, 0($0)
    nop
    sw $1, 4($6)
    lw $4, 0($0)
    nop
    nop
    sw $4, 12($0)
    lw $7, 0($0)
    nop
    nop
    sw $1, 8($7)
