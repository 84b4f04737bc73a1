# format: 1
# profile: p6
# origin: minimal witness
# needs: beq mfhi mthi nop ori
#
# Tnew forgets mfhi, so a branch reads the old value.

    ori $1, $0, 1
    mthi $1
    mfhi $2
    beq $2, $0, end
    nop
    ori $1, $0, 2
end:
