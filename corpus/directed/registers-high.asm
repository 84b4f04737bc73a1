# format: 1
# profile: p3
# origin: directed test
# needs: ori sw
#
# Register numbers that differ in one bit name different registers.

    ori $1, $0, 0x101
    ori $2, $0, 0x202
    ori $4, $0, 0x404
    ori $8, $0, 0x808
    ori $15, $0, 0xf0f
    ori $16, $0, 0x1010
    ori $17, $0, 0x1111
    ori $18, $0, 0x1212
    ori $20, $0, 0x1414
    ori $24, $0, 0x1818
    ori $26, $0, 0x1a1a
    ori $28, $0, 0x1c1c
    ori $29, $0, 0x1d1d
    ori $30, $0, 0x1e1e
    ori $31, $0, 0x1f1f
    sw $1, 4($0)
    sw $2, 8($0)
    sw $4, 16($0)
    sw $8, 32($0)
    sw $15, 60($0)
    sw $16, 64($0)
    sw $17, 68($0)
    sw $18, 72($0)
    sw $20, 80($0)
    sw $24, 96($0)
    sw $26, 104($0)
    sw $28, 112($0)
    sw $29, 116($0)
    sw $30, 120($0)
    sw $31, 124($0)
