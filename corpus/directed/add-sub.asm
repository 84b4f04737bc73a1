# format: 1
# profile: p3
# origin: directed test
# needs: add lui ori sub sw
#
# Carries and borrows through all 32 bits, with no overflow.

    lui $1, 0xffff
    ori $1, $1, 0xffff
    ori $2, $0, 1
    add $3, $1, $2
    add $4, $1, $1
    sub $5, $0, $2
    sub $6, $2, $1
    lui $7, 0x8000
    add $8, $7, $2
    sub $9, $1, $7
    sub $10, $9, $9
    add $0, $2, $2
    add $11, $0, $0
    ori $12, $0, 0xffff
    add $12, $12, $2
    sub $12, $12, $2
    sw $3, 0($0)
    sw $6, 4($0)
    sw $9, 8($0)
    sw $12, 12($0)
