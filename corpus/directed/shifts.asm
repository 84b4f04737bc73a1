# format: 1
# profile: p6-classic
# origin: directed test
# needs: lui ori sll sllv sra srav srl srlv
#
# Shifts by 0 and 31, and variable shifts that use only five bits of the amount.

    lui $1, 0x8000
    ori $1, $1, 1
    sll $2, $1, 0
    sll $2, $1, 1
    sll $2, $1, 31
    srl $2, $1, 0
    srl $2, $1, 1
    srl $2, $1, 31
    sra $2, $1, 0
    sra $2, $1, 1
    sra $2, $1, 31
    ori $3, $0, 0xffe4
    sllv $4, $1, $3
    srlv $5, $1, $3
    srav $6, $1, $3
    ori $3, $0, 32
    sllv $4, $1, $3
    srlv $5, $1, $3
    srav $6, $1, $3
