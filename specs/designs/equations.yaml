# Eleven instructions in Logisim. Boolean equations drive the datapath, and the table says what they should do.
# There is no extender with a select: the ALU's second multiplexer has an input for each extension.
format: 1
profile: p3-classic

control:
  use: equations
  table: |
    funct           100001  100011
    op              000000  000000  001101  100011  101011  000100  001111  000010  000011  100001  001110
                    addu    subu    ori     lw      sw      beq     lui     j       jal     lh      xori
    RegDst[1:0]     01      01      00      00      X       X       00      X       10      00      00
    RegWrite        1       1       1       1       0       0       1       0       1       1       1
    ALUOp[2:0]      000     001     010     000     000     011     000     X       000     000     100
    ALUSrcB[2:0]    000     000     001     010     010     000     011     X       100     010     001
    MemtoReg[1:0]   10      10      10      00      X       X       10      X       10      01      10
    MemRead         0       0       0       1       0       0       0       0       0       1       0
    MemWrite        0       0       0       0       1       0       0       0       0       0       0
    isbeq           0       0       0       0       0       1       0       0       0       0       0
    ALUA[1:0]       00      00      00      00      00      00      01      00      10      00      00
    isj             0       0       0       0       0       0       0       1       1       0       0

  equations: |
    RegDst1 = jal
    RegDst0 = addu + subu
    RegWrite = addu + subu + ori + lw + lui + jal + lh + xori
    ALUOp2 = xori
    ALUOp1 = ori + beq
    ALUOp0 = subu + beq
    ALUSrcB2 = jal
    ALUSrcB1 = lw + sw + lui + lh
    ALUSrcB0 = ori + xori + lui
    MemtoReg1 = ~lw~lh
    MemtoReg0 = lh
    MemRead = lh + lw
    MemWrite = sw
    isbeq = beq
    ALUA1 = jal
    ALUA0 = lui
    isj = j + jal

registers:
  PC[31:0]: { reset: 0, next: IFU.NPC }

memories:
  # The document gives no size for IM. It is as large as DM here.
  IM: { holds: program, words: 32 }
  GRF:
    holds: registers
    words: 32
    reset: 0
    write: { enable: RegWrite && RegAddr != 0, address: RegAddr, value: RegData }
  DM:
    holds: data
    words: 32
    reset: 0
    write: { enable: MemWrite, address: Addr, value: ReadData2 }

signals:
  Instr: IM[PC[6:2]]
  op: Instr[31:26]
  funct: Instr[5:0]
  Imm: Instr[15:0]
  jimm: Instr[25:0]
  ReadData1: GRF[Instr[25:21]]
  ReadData2: GRF[Instr[20:16]]
  RegAddr:
    select: RegDst
    00: Instr[20:16]
    01: Instr[15:11]
    10: 31
  # The document does not say what 11 selects. Here the high bit alone picks the ALU.
  RegData: { select: MemtoReg, 00: ReadData, 01: Half.Out, 1x: ALU.Res }
  Addr: ALU.Res[6:2]
  ReadData:
    select: MemRead
    0: 0
    1: DM[Addr]
  Half.Word: ReadData
  Half.Upper: ALU.Res[1]
  ALU.A: { select: ALUA, 00: ReadData1, 01: 0, 10: PC }
  ALU.B: SrcB.Out
  PCSrc: "{isbeq & ALU.Res[0], isj}"

units:
  IFU:
    inputs: PC[31:0], Imm[15:0], jimm[25:0], PCSrc[1:0]
    signals:
      NPC:
        select: PCSrc
        00: PC + 4
        01: "{PC[31:28], jimm, 2'b00}"
        10: PC + 4 + (sext(Imm) << 2)
    properties:
      steps by one word: PCSrc == 2'b00 -> NPC - PC == 4
      jumps within its region: PCSrc == 2'b01 -> NPC[31:28] == PC[31:28] && NPC[27:2] == jimm && NPC[1:0] == 0
      branches from the next word: PCSrc == 2'b10 -> NPC - PC - 4 == sext({Imm, 2'b00})

  SrcB:
    inputs: ReadData2[31:0], Imm[15:0], ALUSrcB[2:0]
    signals:
      Out:
        select: ALUSrcB
        000: ReadData2
        001: zext(Imm)
        010: sext(Imm)
        011: "{Imm, 16'b0}"
        100: 4
    properties:
      extends with zeros: ALUSrcB == 3'b001 -> Out < 0x10000 && Out[15:0] == Imm
      extends the sign: ALUSrcB == 3'b010 -> Out == {{16{Imm[15]}}, Imm}
      loads the upper half: ALUSrcB == 3'b011 -> Out == zext(Imm) << 16

  ALU:
    inputs: A[31:0], B[31:0], ALUOp[2:0]
    signals:
      Res:
        select: ALUOp
        000: A + B
        001: A - B
        010: A | B
        011: zext(A == B)
        100: A ^ B
    properties:
      adds: ALUOp == 3'b000 -> Res - B == A
      subtracts: ALUOp == 3'b001 -> Res + B == A
      ors: ALUOp == 3'b010 -> ~Res == (~A & ~B)
      compares: ALUOp == 3'b011 -> Res < 2 && Res[0] == ~|(A ^ B)
      xors: ALUOp == 3'b100 -> Res == ((A | B) & ~(A & B))

  Half:
    inputs: Word[31:0], Upper
    signals:
      Out:
        select: Upper
        0: sext(Word[15:0])
        1: sext(Word[31:16])
    properties:
      extracts the addressed halfword: Out[15:0] == (Word >> {Upper, 4'b0})[15:0]
      extends its sign: Out[31:16] == {16{Out[15]}}

properties:
  $0 stays zero: GRF[0] == 0 -> next(GRF[0]) == 0
  nop changes nothing, though it has no column:
    for: index[4:0]
    when: Instr == 0
    then: next(PC) == PC + 4 && next(GRF[index]) == GRF[index] && next(DM[index]) == DM[index]
