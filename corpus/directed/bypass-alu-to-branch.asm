# format: 1
# profile: p5
# origin: directed test
# needs: beq nop ori sw
#
# A branch compares a result, at each distance and on each side.

    ori $1, $0, 8
    sw $1, 0($0)
    ori $2, $0, 8
    beq $2, $1, on2
    nop
    sw $1, 8($0)
on2:
    ori $3, $0, 8
    nop
    beq $3, $1, on3
    nop
    sw $1, 12($0)
on3:
    ori $4, $0, 8
    nop
    nop
    beq $4, $1, on4
    nop
    sw $1, 16($0)
on4:
    ori $5, $0, 8
    beq $1, $5, on5
    nop
    sw $1, 20($0)
on5:
    ori $6, $0, 8
    nop
    beq $1, $6, on6
    nop
    sw $1, 24($0)
on6:
    ori $7, $0, 8
    nop
    nop
    beq $1, $7, on7
    nop
    sw $1, 28($0)
on7:
    sw $1, 4($0)
