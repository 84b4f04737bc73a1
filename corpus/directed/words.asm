# format: 1
# profile: p3
# origin: directed test
# needs: lui lw ori sw
#
# Negative offsets, unaligned bases with aligned sums, and a load straight after a store.

    ori $1, $0, 64
    lui $2, 0x8765
    ori $2, $2, 0x4321
    sw $2, -4($1)
    lw $3, 60($0)
    sw $1, 0($0)
    sw $3, 60($1)
    lw $4, 0($0)
    lw $5, 60($4)
    ori $6, $0, 7
    sw $5, 1($6)
    sw $6, -3($6)
    lw $0, 8($0)
    lw $6, -3($6)
    sw $6, 12($0)
    sw $0, 8($0)
    lw $7, 8($0)
    sw $7, 16($0)
