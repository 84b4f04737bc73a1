# format: 1
# profile: p6
# origin: minimal witness
# needs: lui mfhi mult
#
# A signed product is cut to 32 bits.

    lui $1, 0x8000
    mult $1, $1
    mfhi $1
