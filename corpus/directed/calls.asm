# format: 1
# profile: p4
# origin: directed test
# needs: beq jal jr lw nop ori sw
#
# Nested calls, a link saved in memory, and a return through another register.

    jal outer
    nop
    sw $31, 4($0)
    beq $0, $0, done
    nop
inner:
    ori $8, $31, 0
    jr $8
    nop
    sw $8, 8($0)
outer:
    sw $31, 0($0)
    jal inner
    nop
    lw $31, 0($0)
    jr $31
    nop
    sw $31, 12($0)
done:
    sw $8, 16($0)
