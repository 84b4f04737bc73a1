# RV32I with the M extension. Division by zero is defined, and the one quotient that overflows wraps.
format: 1
extends: rv32i

instructions:
  mul:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 000, funct7: 0000001 }
    do: GPR[rd] = a * b
  mulh:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 001, funct7: 0000001 }
    do: GPR[rd] = (sext(a, 64) * sext(b, 64))[63:32]
  mulhsu:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 010, funct7: 0000001 }
    do: GPR[rd] = (sext(a, 64) * zext(b, 64))[63:32]
  mulhu:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 011, funct7: 0000001 }
    do: GPR[rd] = (zext(a, 64) * zext(b, 64))[63:32]
  div:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 100, funct7: 0000001 }
    do: if (b == 0) GPR[rd] = 0xffffffff else GPR[rd] = signed(a) / signed(b)
  divu:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 101, funct7: 0000001 }
    do: if (b == 0) GPR[rd] = 0xffffffff else GPR[rd] = a / b
  rem:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 110, funct7: 0000001 }
    do: if (b == 0) GPR[rd] = a else GPR[rd] = signed(a) % signed(b)
  remu:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 111, funct7: 0000001 }
    do: if (b == 0) GPR[rd] = a else GPR[rd] = a % b
