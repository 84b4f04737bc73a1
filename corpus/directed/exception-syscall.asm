# format: 1
# profile: p7
# origin: directed test
# needs: addi beq eret lw mfc0 mtc0 nop ori sw syscall
#
# A system call behind a stall, and one straight after the return.

    ori $1, $0, 1
    sw $1, 0($0)
    lw $2, 0($0)
    ori $2, $2, 2
    syscall
    syscall
    ori $2, $2, 4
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
