# format: 1
# profile: p6
# origin: directed test
# needs: addi and andi bne lui nop or ori slt sltu sw
#
# Comparisons whose difference overflows, and each immediate with bit 15 set.

    lui $1, 0x8000
    lui $2, 0x7fff
    ori $2, $2, 0xffff
    lui $3, 0xffff
    ori $3, $3, 0xffff
    slt $4, $1, $2
    slt $5, $2, $1
    slt $6, $3, $0
    slt $7, $1, $1
    sltu $8, $1, $2
    sltu $9, $2, $1
    sltu $10, $0, $3
    sltu $11, $3, $3
    and $12, $2, $3
    or $13, $2, $3
    andi $14, $3, 0x8001
    addi $15, $2, -32768
    addi $16, $1, 32767
    bne $1, $0, on
    nop
    sw $1, 0($0)
on:
    bne $3, $3, end
    nop
    sw $2, 4($0)
end:
    sw $15, 8($0)
