# format: 1
# profile: p3
# origin: minimal witness
# needs: ori sw
#
# A store extends its offset with zeros.

    ori $1, $0, 4
    sw $1, -4($1)
