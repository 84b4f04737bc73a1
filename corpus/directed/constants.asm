# format: 1
# profile: p3
# origin: directed test
# needs: lui nop ori sw
#
# Every bit of both immediates, ori on bits already set, and writes to $0.

    lui $1, 0xffff
    ori $1, $1, 0xffff
    ori $2, $1, 0x8001
    ori $3, $0, 0x8000
    lui $4, 0x8000
    lui $5, 0x5555
    ori $5, $5, 0xaaaa
    lui $5, 0xaaaa
    ori $6, $5, 0x5555
    ori $0, $1, 1
    ori $7, $0, 0
    lui $0, 1
    nop
    ori $8, $0, 0
    sw $2, 0($0)
    sw $3, 4($0)
    sw $6, 8($0)
    sw $0, 12($0)
