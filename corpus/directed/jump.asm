# format: 1
# profile: p6-classic
# origin: directed test
# needs: j nop ori sw
#
# j goes forwards and backwards, and links nothing.

    ori $31, $0, 1
    j ahead
    nop
back:
    sw $31, 0($0)
    j done
    nop
ahead:
    j back
    nop
    sw $31, 4($0)
done:
    sw $31, 8($0)
