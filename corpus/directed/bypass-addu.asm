# format: 1
# profile: p5-classic
# origin: directed test
# needs: addu lw nop ori subu sw
#
# Results used at each distance and on each side, the newest of three writes, and loads used at once.

    ori $1, $0, 1
    ori $2, $0, 2
    addu $1, $1, $2
    subu $2, $1, $2
    addu $1, $1, $2
    nop
    subu $2, $1, $2
    nop
    addu $1, $1, $2
    nop
    nop
    subu $2, $1, $2
    nop
    nop
    ori $3, $0, 5
    ori $3, $0, 6
    ori $3, $0, 7
    addu $4, $3, $3
    sw $4, 0($0)
    lw $5, 0($0)
    addu $6, $5, $1
    lw $7, 0($0)
    subu $8, $1, $7
    sw $8, 4($0)
    sw $6, 8($0)
