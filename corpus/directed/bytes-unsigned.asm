# format: 1
# profile: p6-classic
# origin: directed test
# needs: lbu lhu lui ori sw
#
# Unsigned loads in every lane, of bytes whose top bit is set.

    lui $1, 0x8192
    ori $1, $1, 0xa3b4
    sw $1, 0($0)
    lbu $2, 0($0)
    lbu $2, 1($0)
    lbu $2, 2($0)
    lbu $2, 3($0)
    lhu $3, 0($0)
    lhu $3, 2($0)
