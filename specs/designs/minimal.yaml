# Seven instructions in Logisim, with 32-word memories. ALUOp 100 subtracts, and lui is an OR with $0.
format: 1
profile: p3-classic

control:
  table: |
                addu    subu    ori     lw      sw      beq     lui
    Op          000000  000000  001101  100011  101011  000100  001111
    Funct       100001  100011
    Branch      0       0       0       0       0       1       0
    Jump        0       0       0       0       0       0       0
    MemtoReg    0       0       0       1       x       x       0
    MemWrite    0       0       0       0       1       0       0
    ALUOp[0]    0       0       0       0       0       0       0
    ALUOp[1]    0       0       1       0       0       0       1
    ALUOp[2]    0       1       0       0       0       1       0
    ALUSrc      0       0       1       1       1       0       1
    ExtOp[0]    x       x       1       0       0       x       0
    ExtOp[1]    x       x       0       0       0       x       1
    RegWrite    1       1       1       1       0       0       1
    RegDst      1       1       0       0       x       x       0

registers:
  PC[31:0]: { reset: 0, next: IFU.NPC }

memories:
  IM: { holds: program, words: 32 }
  GRF:
    holds: registers
    words: 32
    reset: 0
    write: { enable: RegWrite && A3 != 0, address: A3, value: WD }
  DM:
    holds: data
    words: 32
    reset: 0
    write: { enable: MemWrite, address: MemAddr, value: RD2 }

signals:
  Instr: IM[PC[6:2]]
  Op: Instr[31:26]
  Funct: Instr[5:0]
  RD1: GRF[Instr[25:21]]
  RD2: GRF[Instr[20:16]]
  A3:
    select: RegDst
    0: Instr[20:16]
    1: Instr[15:11]
  WD: { select: MemtoReg, 0: ALU.ALUResult, 1: Data }
  MemAddr: ALU.ALUResult[6:2]
  Data: DM[MemAddr]
  EXT.Ext_In: Instr[15:0]
  ALU.SrcA: RD1
  ALU.SrcB: { select: ALUSrc, 0: RD2, 1: EXT.Ext_Out }
  IFU.Addr: Instr[25:0]
  # The IFU has no Zero pin, so the AND gate stands outside it.
  IFU.Branch: Branch & ALU.Zero

units:
  IFU:
    inputs: PC[31:0], Addr[25:0], Jump, Branch
    signals:
      NPC:
        select: Jump, Branch
        0 0: PC + 4
        0 1: PC + 4 + (sext(Addr[15:0]) << 2)
        1 x: "{PC[31:28], Addr, 2'b00}"
    properties:
      steps by one word: ~Jump & ~Branch -> NPC - PC == 4
      branches from the next word: ~Jump & Branch -> NPC - PC - 4 == sext({Addr[15:0], 2'b00})
      jumps within its region: Jump -> NPC[31:28] == PC[31:28] && NPC[27:2] == Addr && NPC[1:0] == 0

  ALU:
    inputs: SrcA[31:0], SrcB[31:0], ALUOp[2:0]
    signals:
      ALUResult:
        select: ALUOp
        000: SrcA + SrcB
        100: SrcA - SrcB
        001: SrcA & SrcB
        010: SrcA | SrcB
      Zero: ALUResult == 0
    properties:
      adds: ALUOp == 3'b000 -> ALUResult - SrcB == SrcA
      subtracts: ALUOp == 3'b100 -> ALUResult + SrcB == SrcA
      ands: ALUOp == 3'b001 -> ~ALUResult == (~SrcA | ~SrcB)
      ors: ALUOp == 3'b010 -> ~ALUResult == (~SrcA & ~SrcB)
      Zero flags a result of 0: Zero == ~|ALUResult
      Zero compares when subtracting: ALUOp == 3'b100 -> Zero == (SrcA == SrcB)

  EXT:
    inputs: Ext_In[15:0], ExtOp[1:0]
    signals:
      Ext_Out:
        select: ExtOp
        00: sext(Ext_In)
        01: zext(Ext_In)
        10: "{Ext_In, 16'b0}"
    properties:
      extends the sign: ExtOp == 2'b00 -> Ext_Out == {{16{Ext_In[15]}}, Ext_In}
      extends with zeros: ExtOp == 2'b01 -> Ext_Out < 0x10000 && Ext_Out[15:0] == Ext_In
      loads the upper half: ExtOp == 2'b10 -> Ext_Out == zext(Ext_In) << 16

properties:
  $0 stays zero: GRF[0] == 0 -> next(GRF[0]) == 0
