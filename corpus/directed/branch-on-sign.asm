# format: 1
# profile: p6-classic
# origin: directed test
# needs: bgez bgtz blez bltz lui nop ori sw
#
# Each comparison with zero, on a negative number, zero and a positive one.

    lui $1, 0x8000
    ori $2, $0, 1
    blez $1, blez1
    nop
    sw $2, 4($0)
blez1:
    blez $0, blez0
    nop
    sw $2, 0($0)
blez0:
    blez $2, blez2
    nop
    sw $2, 8($0)
blez2:
    bgtz $1, bgtz1
    nop
    sw $2, 4($0)
bgtz1:
    bgtz $0, bgtz0
    nop
    sw $2, 0($0)
bgtz0:
    bgtz $2, bgtz2
    nop
    sw $2, 8($0)
bgtz2:
    bltz $1, bltz1
    nop
    sw $2, 4($0)
bltz1:
    bltz $0, bltz0
    nop
    sw $2, 0($0)
bltz0:
    bltz $2, bltz2
    nop
    sw $2, 8($0)
bltz2:
    bgez $1, bgez1
    nop
    sw $2, 4($0)
bgez1:
    bgez $0, bgez0
    nop
    sw $2, 0($0)
bgez0:
    bgez $2, bgez2
    nop
    sw $2, 8($0)
bgez2:
    sw $1, 12($0)
