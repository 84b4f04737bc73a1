# format: 1
# profile: p3
# origin: directed test
# needs: beq lui nop ori sw
#
# beq taken and not, backwards, and on operands that differ in the top or bottom bit alone.

    ori $1, $0, 1
    lui $2, 0x8000
    beq $1, $0, wrong
    nop
    beq $2, $0, wrong
    nop
    beq $0, $2, wrong
    nop
    ori $3, $0, 1
    beq $1, $3, ahead
    nop
wrong:
    sw $1, 0($0)
back:
    sw $2, 4($0)
    beq $0, $0, done
    nop
ahead:
    sw $3, 8($0)
    beq $2, $2, back
    nop
    sw $1, 12($0)
done:
    sw $1, 16($0)
