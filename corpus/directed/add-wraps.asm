# format: 1
# profile: p3
# origin: directed test
# needs: add lui ori sub sw
#
# Without exceptions, a sum that overflows wraps round.

    lui $1, 0x8000
    ori $2, $0, 1
    sub $3, $1, $2
    add $4, $3, $2
    add $5, $1, $1
    sw $3, 0($0)
    sw $4, 4($0)
    sw $5, 8($0)
