# format: 1
# profile: p6
# origin: directed test
# needs: add beq div divu lw mfhi mflo mthi mtlo mult multu ori sw
#
# Instructions that wait for a busy unit, and results of mfhi and mflo used at once.

    ori $1, $0, 100
    ori $2, $0, 7
    div $1, $2
    mult $1, $2
    mflo $3
    sw $3, 0($0)
    lw $4, 0($0)
    divu $4, $2
    ori $2, $0, 9
    mflo $5
    beq $5, $1, on
    mfhi $6
    sw $1, 4($0)
on:
    multu $5, $2
    mthi $1
    mtlo $2
    mfhi $7
    add $8, $7, $7
    mflo $9
    mthi $9
    mfhi $10
    sw $10, 8($0)
