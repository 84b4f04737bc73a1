# format: 1
# profile: p5
# origin: directed test
# needs: beq jal jr ori sw
#
# Delay slots run whether or not the branch is taken, and see the link.

    ori $1, $0, 1
    beq $1, $0, call
    ori $1, $0, 0
    beq $1, $0, call
    ori $1, $0, 2
    sw $1, 0($0)
call:
    jal leaf
    ori $2, $31, 0
    beq $0, $0, done
    sw $2, 4($0)
leaf:
    jr $31
    ori $31, $0, 3
done:
    sw $31, 8($0)
