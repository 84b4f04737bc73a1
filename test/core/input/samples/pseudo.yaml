format: 1
notation: gnu
parts:
  hi: (value + 0x800)[31:12]
  lo: sext(value[11:0], 32)
forms:
  li rd, i32: lui rd, hi(i32); addi rd, rd, lo(i32)
  lw|sw rd, (rs): OP rd, 0(rs)
  ret: jalr x0, 0(x1)
