# format: 1
# profile: p7
# origin: directed test
# needs: add addi beq eret lui lw mfc0 mtc0 nop ori sub sw
#
# An overflow writes nothing, and the instruction behind it waits for the return.

    lui $1, 0x8000
    ori $2, $0, 1
    add $3, $1, $1
    sw $2, 0($0)
    sub $3, $1, $2
    ori $4, $0, 2
    addi $3, $1, -1
    lw $5, 0($0)
    sub $3, $1, $5
    sw $3, 4($0)
done:
    beq $0, $0, done
    nop
.ktext 0x4180
    mfc0 $26, $13
    mfc0 $27, $14
    addi $27, $27, 4
    mtc0 $27, $14
    eret
    ori $25, $0, 1
