# format: 1
# profile: p7
# origin: directed test
# needs: add addi beq eret lw mfc0 mtc0 nop ori sw
#
# BD is set in the delay slot of a branch taken or not, and clear again after it.

    ori $1, $0, 1
    addi $8, $0, 8
    beq $0, $0, on
    lw $2, 1($0)
on:
    beq $1, $0, done
    sw $1, 2($0)
    addi $8, $0, 4
    lw $2, 3($0)
    ori $3, $0, 3
done:
    beq $0, $0, done
    nop
.ktext 0x4180
    mfc0 $26, $13
    mfc0 $27, $14
    add $27, $27, $8
    mtc0 $27, $14
    eret
