# format: 1
# profile: p7
# origin: directed test
# needs: addi beq eret mfc0 mtc0 nop ori
#
# A word that is no instruction.

    ori $1, $0, 1
    .word 0xfc000000
    ori $1, $1, 2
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
