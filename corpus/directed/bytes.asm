# format: 1
# profile: p6
# origin: directed test
# needs: lb lh lui lw ori sb sh sw
#
# Stores and signed loads in every byte and halfword lane.

    lui $1, 0x80ff
    ori $1, $1, 0x7f81
    sw $1, 0($0)
    sw $1, 4($0)
    lb $2, 0($0)
    sb $2, 7($0)
    lb $2, 1($0)
    sb $2, 6($0)
    lb $2, 2($0)
    sb $2, 5($0)
    lb $2, 3($0)
    sb $2, 4($0)
    lw $3, 4($0)
    lh $4, 0($0)
    sh $4, 6($0)
    lh $4, 2($0)
    sh $4, 4($0)
    lw $5, 4($0)
