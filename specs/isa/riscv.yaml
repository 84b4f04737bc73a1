# The 32-bit integer instructions of RISC-V, unprivileged. A profile extends this file and names those that its CPU has.
format: 1

fields:
  opcode: { bits: 6:0 }
  funct3: { bits: 14:12 }
  funct7: { bits: 31:25 }
  funct12: { bits: 31:20 }
  rd: { bits: 11:7, kind: register }
  rs1: { bits: 19:15, kind: register }
  rs2: { bits: 24:20, kind: register }
  shamt: { bits: 24:20, kind: unsigned }
  immI: { bits: 31:20, kind: signed }
  immS: { bits: 31:25 11:7, kind: signed }
  immU: { bits: 31:12, kind: unsigned }
  immB: { bits: 31 7 30:25 11:8, zeros: 1, kind: relative, counts: bytes-from-itself }
  immJ: { bits: 31 19:12 20 30:21, zeros: 1, kind: relative, counts: bytes-from-itself }

registers: >
  zero ra sp gp tp t0 t1 t2 s0/fp s1 a0 a1 a2 a3 a4 a5
  a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6
registerPrefix: { number: x }
pseudo: riscv
idle: nop

text: { base: 0, words: 4096 }
data: { base: 0, words: 4096 }

functions:
  a: GPR[rs1]
  b: GPR[rs2]
  imm: sext(immI, 32)
  upper: "{immU, 12'b0}"
  loadAddress: a + imm
  storeAddress: a + sext(immS)

procedures:
  branchIf(condition): if (condition) branch(PC + sext(immB))
  onLoad(address, bytes): if (address & (bytes - 1)) unpredictable(a_misaligned_load)
  onStore(address, bytes): if (address & (bytes - 1)) unpredictable(a_misaligned_store)

instructions:
  nop:
    match: { opcode: 0010011, funct3: 000 }
    do: ""
    specialCaseOf: addi

catalog:
  # Register with register
  add:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 000, funct7: 0000000 }
    do: GPR[rd] = a + b
  sub:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 000, funct7: 0100000 }
    do: GPR[rd] = a - b
  sll:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 001, funct7: 0000000 }
    do: GPR[rd] = a << b[4:0]
  slt:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 010, funct7: 0000000 }
    do: GPR[rd] = zext(signed(a) < signed(b))
  sltu:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 011, funct7: 0000000 }
    do: GPR[rd] = zext(a < b)
  xor:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 100, funct7: 0000000 }
    do: GPR[rd] = a ^ b
  srl:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 101, funct7: 0000000 }
    do: GPR[rd] = a >> b[4:0]
  sra:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 101, funct7: 0100000 }
    do: GPR[rd] = a >>> b[4:0]
  or:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 110, funct7: 0000000 }
    do: GPR[rd] = a | b
  and:
    syntax: rd, rs1, rs2
    match: { opcode: 0110011, funct3: 111, funct7: 0000000 }
    do: GPR[rd] = a & b

  # Register with immediate
  addi:
    syntax: rd, rs1, immI
    match: { opcode: 0010011, funct3: 000 }
    do: GPR[rd] = a + imm
  slti:
    syntax: rd, rs1, immI
    match: { opcode: 0010011, funct3: 010 }
    do: GPR[rd] = zext(signed(a) < signed(imm))
  sltiu:
    syntax: rd, rs1, immI
    match: { opcode: 0010011, funct3: 011 }
    do: GPR[rd] = zext(a < imm)
  xori:
    syntax: rd, rs1, immI
    match: { opcode: 0010011, funct3: 100 }
    do: GPR[rd] = a ^ imm
  ori:
    syntax: rd, rs1, immI
    match: { opcode: 0010011, funct3: 110 }
    do: GPR[rd] = a | imm
  andi:
    syntax: rd, rs1, immI
    match: { opcode: 0010011, funct3: 111 }
    do: GPR[rd] = a & imm
  slli:
    syntax: rd, rs1, shamt
    match: { opcode: 0010011, funct3: 001, funct7: 0000000 }
    do: GPR[rd] = a << shamt
  srli:
    syntax: rd, rs1, shamt
    match: { opcode: 0010011, funct3: 101, funct7: 0000000 }
    do: GPR[rd] = a >> shamt
  srai:
    syntax: rd, rs1, shamt
    match: { opcode: 0010011, funct3: 101, funct7: 0100000 }
    do: GPR[rd] = a >>> shamt
  lui:
    syntax: rd, immU
    match: { opcode: 0110111 }
    do: GPR[rd] = upper
  auipc:
    syntax: rd, immU
    match: { opcode: 0010111 }
    do: GPR[rd] = PC + upper

  # Loads and stores
  lb:
    syntax: rd, immI(rs1)
    match: { opcode: 0000011, funct3: 000 }
    do: GPR[rd] = sext(Byte[loadAddress])
  lh:
    syntax: rd, immI(rs1)
    match: { opcode: 0000011, funct3: 001 }
    do: GPR[rd] = sext(Half[loadAddress])
  lw:
    syntax: rd, immI(rs1)
    match: { opcode: 0000011, funct3: 010 }
    do: GPR[rd] = Word[loadAddress]
  lbu:
    syntax: rd, immI(rs1)
    match: { opcode: 0000011, funct3: 100 }
    do: GPR[rd] = zext(Byte[loadAddress])
  lhu:
    syntax: rd, immI(rs1)
    match: { opcode: 0000011, funct3: 101 }
    do: GPR[rd] = zext(Half[loadAddress])
  sb:
    syntax: rs2, immS(rs1)
    match: { opcode: 0100011, funct3: 000 }
    do: Byte[storeAddress] = b[7:0]
  sh:
    syntax: rs2, immS(rs1)
    match: { opcode: 0100011, funct3: 001 }
    do: Half[storeAddress] = b[15:0]
  sw:
    syntax: rs2, immS(rs1)
    match: { opcode: 0100011, funct3: 010 }
    do: Word[storeAddress] = b

  # Branches and jumps
  beq:
    syntax: rs1, rs2, immB
    match: { opcode: 1100011, funct3: 000 }
    do: branchIf(a == b)
  bne:
    syntax: rs1, rs2, immB
    match: { opcode: 1100011, funct3: 001 }
    do: branchIf(a != b)
  blt:
    syntax: rs1, rs2, immB
    match: { opcode: 1100011, funct3: 100 }
    do: branchIf(signed(a) < signed(b))
  bge:
    syntax: rs1, rs2, immB
    match: { opcode: 1100011, funct3: 101 }
    do: branchIf(signed(a) >= signed(b))
  bltu:
    syntax: rs1, rs2, immB
    match: { opcode: 1100011, funct3: 110 }
    do: branchIf(a < b)
  bgeu:
    syntax: rs1, rs2, immB
    match: { opcode: 1100011, funct3: 111 }
    do: branchIf(a >= b)
  jal:
    syntax: rd, immJ
    match: { opcode: 1101111 }
    do: |
      GPR[rd] = PC + 4
      branch(PC + sext(immJ))
  jalr:
    syntax: rd, immI(rs1)
    match: { opcode: 1100111, funct3: 000 }
    do: |
      GPR[rd] = PC + 4
      branch((a + imm) & ~1)

  # With one hart and no devices, there is nothing to order.
  fence:
    match: { opcode: 0001111, funct3: 000, funct12: 0x0ff }
    do: ""

  # The M extension. Division by zero is defined, and the one quotient that overflows wraps.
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

  # These assemble, and no generated program has them.
  ecall:
    match: { opcode: 1110011, funct3: 000, funct12: 0x000 }
    do: unpredictable(a_call_to_the_environment)
  ebreak:
    match: { opcode: 1110011, funct3: 000, funct12: 0x001 }
    do: unpredictable(a_call_to_the_debugger)
