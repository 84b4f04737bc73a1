# format: 1
# profile: p3
# origin: directed test
# needs: ori sw
#
# Registers 1 to 15 each keep a value of their own.

    ori $1, $0, 0x101
    ori $2, $0, 0x202
    ori $3, $0, 0x303
    ori $4, $0, 0x404
    ori $5, $0, 0x505
    ori $6, $0, 0x606
    ori $7, $0, 0x707
    ori $8, $0, 0x808
    ori $9, $0, 0x909
    ori $10, $0, 0xa0a
    ori $11, $0, 0xb0b
    ori $12, $0, 0xc0c
    ori $13, $0, 0xd0d
    ori $14, $0, 0xe0e
    ori $15, $0, 0xf0f
    sw $1, 4($0)
    sw $2, 8($0)
    sw $3, 12($0)
    sw $4, 16($0)
    sw $5, 20($0)
    sw $6, 24($0)
    sw $7, 28($0)
    sw $8, 32($0)
    sw $9, 36($0)
    sw $10, 40($0)
    sw $11, 44($0)
    sw $12, 48($0)
    sw $13, 52($0)
    sw $14, 56($0)
    sw $15, 60($0)
