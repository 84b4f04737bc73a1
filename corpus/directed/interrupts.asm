# format: 1
# profile: p7
# origin: directed test
# stimulus: {"interrupts":[7,33,62,90]}
# needs: addi beq bne div eret lw mfc0 mflo mtc0 nop ori sb sw
#
# Interrupts arrive during a stall, a division and a loop.

    ori $1, $0, 0x1001
    mtc0 $1, $12
    ori $2, $0, 6
loop:
    sw $2, 0($0)
    lw $3, 0($0)
    div $1, $3
    mflo $4
    addi $2, $2, -1
    bne $2, $0, loop
    sw $4, 4($0)
done:
    beq $0, $0, done
    nop
.ktext 0x4180
    mfc0 $26, $14
    mfc0 $27, $13
    sb $0, 0x7f20($0)
    eret
