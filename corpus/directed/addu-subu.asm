# format: 1
# profile: p3-classic
# origin: directed test
# needs: addu lui ori subu sw
#
# Carries and borrows through all 32 bits, with no overflow.

    lui $1, 0xffff
    ori $1, $1, 0xffff
    ori $2, $0, 1
    addu $3, $1, $2
    addu $4, $1, $1
    subu $5, $0, $2
    subu $6, $2, $1
    lui $7, 0x8000
    addu $8, $7, $2
    subu $9, $1, $7
    subu $10, $9, $9
    addu $0, $2, $2
    addu $11, $0, $0
    ori $12, $0, 0xffff
    addu $12, $12, $2
    subu $12, $12, $2
    sw $3, 0($0)
    sw $6, 4($0)
    sw $9, 8($0)
    sw $12, 12($0)
