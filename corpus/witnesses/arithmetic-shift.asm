# format: 1
# profile: p6-classic
# origin: minimal witness
# needs: lui sra
#
# The sign is lost inside an unsigned conditional expression.

    lui $1, 0x8000
    sra $1, $1, 1
