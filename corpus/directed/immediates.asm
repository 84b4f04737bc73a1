# format: 1
# profile: p6-classic
# origin: directed test
# needs: addiu lui nor ori slti sltiu xor xori
#
# sltiu extends the sign and then compares without one. xori extends with zeros.

    lui $1, 0x8000
    lui $2, 0x7fff
    ori $2, $2, 0xffff
    lui $3, 0xffff
    ori $3, $3, 0xffff
    sltiu $4, $1, -1
    sltiu $5, $3, -1
    sltiu $6, $0, -32768
    slti $7, $1, 1
    slti $8, $2, -1
    slti $9, $3, 0
    xori $10, $3, 0x8000
    addiu $11, $2, 1
    addiu $12, $1, -1
    xor $13, $2, $3
    nor $14, $1, $0
    nor $15, $1, $2
