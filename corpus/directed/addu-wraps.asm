# format: 1
# profile: p3-classic
# origin: directed test
# needs: addu lui ori subu sw
#
# Without exceptions, a sum that overflows wraps round.

    lui $1, 0x8000
    ori $2, $0, 1
    subu $3, $1, $2
    addu $4, $3, $2
    addu $5, $1, $1
    sw $3, 0($0)
    sw $4, 4($0)
    sw $5, 8($0)
