# format: 1
# profile: p6
# origin: directed test
# needs: addi div divu lui mfhi mflo mult multu ori
#
# Signed and unsigned results for operands of either sign.

    lui $1, 0x8000
    ori $1, $1, 7
    addi $2, $0, -3
    ori $3, $0, 10
    mult $1, $2
    mfhi $4
    mflo $5
    mult $1, $3
    mfhi $4
    mflo $5
    mult $3, $2
    mfhi $4
    mflo $5
    multu $1, $2
    mfhi $4
    mflo $5
    multu $1, $3
    mfhi $4
    mflo $5
    multu $3, $2
    mfhi $4
    mflo $5
    div $1, $2
    mfhi $4
    mflo $5
    div $1, $3
    mfhi $4
    mflo $5
    div $3, $2
    mfhi $4
    mflo $5
    divu $1, $2
    mfhi $4
    mflo $5
    divu $1, $3
    mfhi $4
    mflo $5
    divu $3, $2
    mfhi $4
    mflo $5
