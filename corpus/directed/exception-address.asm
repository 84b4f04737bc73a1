# format: 1
# profile: p7
# origin: directed test
# needs: addi beq eret lb lh lw mfc0 mtc0 nop ori sb sh sw
#
# Misaligned and unmapped loads and stores, and accesses that a timer refuses.

    ori $1, $0, 1
    lw $2, 2($0)
    lh $2, 1($0)
    sw $1, 1($0)
    sh $1, 3($0)
    lw $2, 0x3000($0)
    sb $1, -1($0)
    lb $2, 0x7f00($0)
    sw $1, 0x7f08($0)
    lw $2, 0($0)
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
