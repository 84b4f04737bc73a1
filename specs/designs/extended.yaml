# Thirty instructions in Logisim, five of them with invented encodings. movz and bltzalr write conditionally.
format: 1
profile: p4-classic

# The document gives these their control rows but no meaning, so the meanings follow the rows.
instructions:
  movz:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 111111 }
    do: if (GPR[rt] == 0) GPR[rd] = GPR[rs]
  wsbh:
    syntax: rd, rt
    match: { op: 000000, funct: 111101 }
    do: GPR[rd] = {GPR[rt][23:16], GPR[rt][31:24], GPR[rt][7:0], GPR[rt][15:8]}
  bltzalr:
    syntax: rs, label
    match: { op: 111110 }
    do: |
      if (signed(GPR[rs]) < 0) GPR[31] = link
      if (signed(GPR[rs]) < 0) branch(branchTarget)
  # Its row reads a byte and has no use for DMSOp. Here the i stands for "inverted".
  lbi:
    syntax: rt, offset(rs)
    match: { op: 111100 }
    do: GPR[rt] = zext(~Byte[address])
  balr:
    syntax: label
    match: { op: 111000 }
    do: |
      GPR[31] = link
      branch(branchTarget)

control:
  table: |
             opcode  funct   NPCOp  RFWr  EXTOp  ALUOp  DMWr  A3Sel  WDSel  BSel  SSel  DMOp  DMSOp  ASel
    addu     000000  100001  00     1     X      000    0     00     000    00    X     XX    X      0
    subu     000000  100011  00     1     X      001    0     00     000    00    X     XX    X      0
    or       000000  100101  00     1     X      010    0     00     000    00    X     XX    X      0
    and      000000  100100  00     1     X      011    0     00     000    00    X     XX    X      0
    sll      000000  000000  00     1     X      100    0     00     000    00    0     XX    X      0
    sllv     000000  000100  00     1     X      100    0     00     000    00    1     XX    X      0
    slt      000000  101010  00     1     X      001    0     00     100    00    X     XX    X      0
    jr       000000  001000  11     0     X      XXX    0     XX     XXX    XX    X     XX    X      0
    jalr     000000  001001  11     1     X      XXX    0     00     010    XX    X     XX    X      0
    movz     000000  111111  00     Zero  X      001    0     00     101    10    X     XX    X      1
    wsbh     000000  111101  00     1     X      101    0     00     000    00    X     XX    X      X
    bltzalr  111110  -       01     Less  X      001    0     10     010    10    X     XX    X      0
    ori      001101  -       00     1     0      010    0     01     000    01    X     XX    X      0
    andi     001100  -       00     1     0      011    0     01     000    01    X     XX    X      0
    slti     001010  -       00     1     1      001    0     01     100    01    X     XX    X      0
    lw       100011  -       00     1     1      000    0     01     001    01    X     00    X      0
    lh       100001  -       00     1     1      000    0     01     001    01    X     01    1      0
    lhu      100101  -       00     1     1      000    0     01     001    01    X     01    0      0
    lb       100000  -       00     1     1      000    0     01     001    01    X     10    1      0
    lbu      100100  -       00     1     1      000    0     01     001    01    X     10    0      0
    lbi      111100  -       00     1     1      000    0     01     001    01    X     11    X      0
    sw       101011  -       00     0     1      000    1     XX     XXX    01    X     00    X      0
    sh       101001  -       00     0     1      000    1     XX     XXX    01    X     01    X      0
    sb       101000  -       00     0     1      000    1     XX     XXX    01    X     10    X      0
    lui      001111  -       00     1     X      XXX    0     01     011    XX    X     XX    X      0
    beq      000100  -       01     0     X      001    0     XX     XXX    00    X     XX    X      0
    blez     000110  -       01     0     X      001    0     XX     XXX    10    X     XX    X      0
    balr     111000  -       01     1     X      XXX    0     10     010    XX    X     XX    X      X
    jal      000011  -       10     1     X      XXX    0     10     010    XX    X     XX    X      0
    j        000010  -       10     0     X      XXX    0     XX     XXX    XX    X     XX    X      0

registers:
  PC[31:0]: { reset: 0, next: NPC.NPC }

memories:
  IM: { holds: program, words: 32 }
  GRF:
    holds: registers
    words: 32
    reset: 0
    write: { enable: RFWr && A3 != 0, address: A3, value: WD }
  DM:
    holds: data
    words: 32
    reset: 0
    write: { enable: DMWr, address: Index, value: Lanes.Stored }

signals:
  Instr: IM[PC[6:2]]
  opcode: Instr[31:26]
  funct: Instr[5:0]
  imm16: Instr[15:0]
  imm26: Instr[25:0]
  RD1: GRF[Instr[25:21]]
  RD2: GRF[Instr[20:16]]
  A3:
    select: A3Sel
    00: Instr[15:11]
    01: Instr[20:16]
    10: 0x1f
  # The document's multiplexer ends at 011. The rows of slt and movz give the other two inputs.
  WD:
    select: WDSel
    000: ALU.C
    001: Lanes.Loaded
    010: NPC.PC4
    011: EXT.Imm32
    100: zext(Less)
    101: RD1
  Zero: ALU.Zero
  Less: ALU.Less
  ALU.A: { select: ASel, 0: RD1, 1: RD2 }
  ALU.B: { select: BSel, 00: RD2, 01: EXT.Ext, 10: 0 }
  ALU.Shift:
    select: SSel
    0: Instr[10:6]
    1: RD1[4:0]
  Index: ALU.C[6:2]
  Lanes.Word: DM[Index]
  Lanes.Offset: ALU.C[1:0]
  Lanes.WD: RD2
  NPC.RA: RD1
  # Four instructions share NPCOp 01. The document gives the condition of beq alone.
  NPC.Taken: beq & Zero | blez & (Zero | Less) | bltzalr & Less | balr

units:
  NPC:
    inputs: PC[31:0], imm26[25:0], RA[31:0], NPCOp[1:0], Taken
    signals:
      PC4: PC + 4
      NPC:
        select: NPCOp, Taken
        00: PC4
        01 0: PC4
        01 1: PC4 + (sext(imm26[15:0]) << 2)
        10: "{PC[31:28], imm26, 2'b00}"
        11: RA
    properties:
      steps by one word: NPCOp == 2'b00 || NPCOp == 2'b01 && ~Taken -> NPC - PC == 4
      branches from the next word: NPCOp == 2'b01 && Taken -> NPC - PC - 4 == sext({imm26[15:0], 2'b00})
      jumps within its region: NPCOp == 2'b10 -> NPC[31:28] == PC[31:28] && NPC[27:2] == imm26 && NPC[1:0] == 0
      jumps to a register: NPCOp == 2'b11 -> NPC == RA

  EXT:
    inputs: imm16[15:0], EXTOp
    signals:
      Ext: { select: EXTOp, 0: zext(imm16), 1: sext(imm16) }
      Imm32: "{imm16, 16'b0}"
    properties:
      extends with zeros: ~EXTOp -> Ext < 0x10000 && Ext[15:0] == imm16
      extends the sign: EXTOp -> Ext == {{16{imm16[15]}}, imm16}
      loads the upper half: Imm32 == zext(imm16) << 16

  ALU:
    inputs: A[31:0], B[31:0], Shift[4:0], ALUOp[2:0]
    signals:
      C:
        select: ALUOp
        000: A + B
        001: A - B
        010: A | B
        011: A & B
        100: B << Shift
        101: "{B[23:16], B[31:24], B[7:0], B[15:8]}"
      Zero: A == B
      # The document does not say how slt gets its bit. The sign of A - B would be wrong on overflow.
      Less: signed(A) < signed(B)
    properties:
      adds: ALUOp == 3'b000 -> C - B == A
      subtracts: ALUOp == 3'b001 -> C + B == A
      ors: ALUOp == 3'b010 -> ~C == (~A & ~B)
      ands: ALUOp == 3'b011 -> ~C == (~A | ~B)
      shifts left:
        for: i[4:0]
        when: ALUOp == 3'b100
        then: C[i] == (i >= Shift && B[i - Shift])
      swaps the bytes of each half: ALUOp == 3'b101 -> C == ((B & 0x00ff00ff) << 8 | B >> 8 & 0x00ff00ff)
      Zero compares: Zero == ~|(A ^ B)
      Less is the sign of the exact difference: Less == (sext(A, 33) - sext(B, 33))[32]

  # The byte and halfword logic around DM.
  Lanes:
    inputs: Word[31:0], WD[31:0], Offset[1:0], DMOp[1:0], DMSOp
    signals:
      Half:
        select: Offset[1]
        0: Word[15:0]
        1: Word[31:16]
      Byte:
        select: Offset
        00: Word[7:0]
        01: Word[15:8]
        10: Word[23:16]
        11: Word[31:24]
      Loaded:
        select: DMOp, DMSOp
        00: Word
        01 0: zext(Half)
        01 1: sext(Half)
        10 0: zext(Byte)
        10 1: sext(Byte)
        11: zext(~Byte)
      Stored:
        select: DMOp, Offset
        00: WD
        01 0x: "{Word[31:16], WD[15:0]}"
        01 1x: "{WD[15:0], Word[15:0]}"
        10 00: "{Word[31:8], WD[7:0]}"
        10 01: "{Word[31:16], WD[7:0], Word[7:0]}"
        10 10: "{Word[31:24], WD[7:0], Word[15:0]}"
        10 11: "{WD[7:0], Word[23:0]}"
    properties:
      loads a word: DMOp == 2'b00 -> Loaded == Word
      extracts the addressed halfword:
        when: DMOp == 2'b01
        then: Loaded == {{16{DMSOp & Loaded[15]}}, (Word >> {Offset[1], 4'b0})[15:0]}
      extracts the addressed byte:
        when: DMOp == 2'b10
        then: Loaded == {{24{DMSOp & Loaded[7]}}, (Word >> {Offset, 3'b0})[7:0]}
      stores only the addressed halfword:
        for: i[4:0]
        when: DMOp == 2'b01
        then: "Stored[i] == (i[4] == Offset[1] ? WD[i[3:0]] : Word[i])"
      stores only the addressed byte:
        for: i[4:0]
        when: DMOp == 2'b10
        then: "Stored[i] == (i[4:3] == Offset ? WD[i[2:0]] : Word[i])"

properties:
  $0 stays zero: GRF[0] == 0 -> next(GRF[0]) == 0
  data at 0 and at 0x3000 alias:
    for: offset[6:0]
    when: ALU.C == 0x3000 + zext(offset)
    then: Lanes.Word == DM[offset[6:2]]
