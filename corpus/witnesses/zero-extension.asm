# format: 1
# profile: p3
# origin: minimal witness
# needs: ori
#
# ori extends its immediate with the sign.

    ori $1, $0, 0x8000
