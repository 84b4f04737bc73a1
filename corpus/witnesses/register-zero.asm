# format: 1
# profile: p3
# origin: minimal witness
# needs: ori
#
# A write to $0 is kept, or bypassed.

    ori $0, $0, 1
    ori $1, $0, 0
