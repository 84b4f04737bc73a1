# format: 1
# profile: p7
# origin: minimal witness
# needs: mfc0 mtc0 ori
#
# mtc0 reads a value that was not bypassed, or Tnew forgets mfc0.

    ori $1, $0, 4
    mtc0 $1, $14
    mfc0 $2, $14
    ori $3, $2, 0
