# A single-cycle CPU with part of RV32I, decoded by a table. Its instructions are the table's columns.
format: 1
profile: riscv

control:
  table: |
               add      sub      slt      addi     lui      lw       sw       beq      jal      jalr
    Opcode     0110011  0110011  0110011  0010011  0110111  0000011  0100011  1100011  1101111  1100111
    Funct3     000      000      010      000      -        010      010      000      -        000
    Funct7[5]  0        1        0        -        -        -        -        -        -        -
    ImmSel     x        x        x        000      100      000      001      010      011      000
    ALUSrc     0        0        0        1        1        1        1        0        x        1
    ALUOp      00       01       10       00       11       00       00       01       x        00
    PCSel      00       00       00       00       00       00       00       01       10       11
    MemWrite   0        0        0        0        0        0        1        0        0        0
    RegWrite   1        1        1        1        1        1        0        0        1        1
    WBSel      00       00       00       00       00       01       x        x        10       10

registers:
  PC[31:0]: { reset: 0, next: NextPC }

memories:
  IMEM: { holds: program, words: 256 }
  X:
    holds: registers
    words: 32
    reset: 0
    write: { enable: RegWrite && Rd != 0, address: Rd, value: WriteBack }
  DMEM:
    holds: data
    words: 256
    reset: 0
    write: { enable: MemWrite, address: "Result[9:2]", value: Rs2 }

signals:
  Instr: IMEM[PC[9:2]]
  Opcode: Instr[6:0]
  Funct3: Instr[14:12]
  Funct7: Instr[31:25]
  Rd: Instr[11:7]
  Rs1: X[Instr[19:15]]
  Rs2: X[Instr[24:20]]
  Imm[31:0]:
    select: ImmSel
    000: sext(Instr[31:20])
    001: sext({Instr[31:25], Instr[11:7]})
    010: sext({Instr[31], Instr[7], Instr[30:25], Instr[11:8], 1'b0})
    011: sext({Instr[31], Instr[19:12], Instr[20], Instr[30:21], 1'b0})
    100: "{Instr[31:12], 12'b0}"
  B: { select: ALUSrc, 0: Rs2, 1: Imm }
  Result[31:0]:
    select: ALUOp
    00: Rs1 + B
    01: Rs1 - B
    10: zext(signed(Rs1) < signed(B))
    11: B
  WriteBack: { select: WBSel, 00: Result, 01: "DMEM[Result[9:2]]", 10: PC + 4 }
  NextPC:
    select: PCSel
    00: PC + 4
    01: "Result == 0 ? PC + Imm : PC + 4"
    10: PC + Imm
    11: Result & ~1
