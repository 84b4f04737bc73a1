.equ SIZE, (1 << 2) * 3
.macro bump register, amount=1
  addi \register, \register, \amount
.endm
.data
text: .string "ab"
  .balign 4
table: .word start, table + 4
  .fill 2, 4, 7
  .zero SIZE
.text
start: la a0, table  # a comment
  lui t0, %hi(text); lw t1, %lo(text)(t0)
1: bump t1, -2
  bnez t1, 1b
  .rept 2
  sw t1, SIZE(a0)
  .endr
  j .
