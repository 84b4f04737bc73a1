# format: 1
# profile: p6-classic
# origin: directed test
# needs: addiu j jal jalr nop sw
#
# jalr links into the register that it names, and takes a target that was only just made.

    jal next
    nop
next:
    addiu $8, $31, 20
    jalr $9, $8
    nop
    j done
    nop
    sw $9, 0($0)
    jalr $0, $9
    nop
done:
    sw $31, 4($0)
