# format: 1
# profile: p3
# origin: minimal witness
# needs: beq nop ori
#
# beq adds its operands where it should subtract them.

    ori $1, $0, 1
    beq $1, $1, end
    nop
    ori $1, $0, 2
end:
