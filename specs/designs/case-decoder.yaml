# Nine instructions in Verilog, with one controller written four ways: as a table, a case list, assign
# statements and a case list with macros.
format: 1
profile: p4-classic

control:
  table: |
                addu    subu    jr      ori     lw      sw      beq     lui     jal
    Op          000000  000000  000000  001101  100011  101011  000100  001111  000011
    Funct       100001  100011  001000
    nPC_Op[1]   0       0       1       0       0       0       0       0       1
    nPC_Op[0]   0       0       1       0       0       0       Zero    0       0
    RegWrite    1       1       0       1       1       0       0       1       1
    RegDst[1]   0       0       X       0       0       X       X       0       1
    RegDst[0]   1       1       X       0       0       X       X       0       0
    RegSrc[1]   0       0       X       0       0       X       X       0       1
    RegSrc[0]   0       0       X       0       1       X       X       0       0
    ExtOp[1]    X       X       X       0       0       0       X       1       X
    ExtOp[0]    X       X       X       1       0       0       X       0       X
    ALUOp[1]    0       0       X       1       0       0       0       1       X
    ALUOp[0]    0       1       X       0       0       0       1       0       X
    ALUSrc      0       0       X       1       1       1       0       1       X
    MemWrite    0       0       0       0       0       1       0       0       0

  case:
    select: Op, Funct
    outputs: nPC_Op, RegWrite, RegDst, RegSrc, ExtOp, ALUOp, ALUSrc, MemWrite
    000000 100001: 00 1 01 00 xx 00 0 0
    000000 100011: 00 1 01 00 xx 01 0 0
    000000 001000: 11 0 xx xx xx xx x 0
    001101: 00 1 00 00 01 10 1 0
    100011: 00 1 00 01 00 00 1 0
    101011: 00 0 xx xx 00 00 1 1
    000100: 0 Zero 0 xx xx xx 01 0 0
    001111: 00 1 00 00 10 10 1 0
    000011: 10 1 10 10 xx xx x 0
    default: 00 0 xx xx xx xx x 0

  forms:
    assign:
      equations: |
        r = &(~Op);
        addu = r & Funct[5] & ~Funct[4] & ~Funct[3] & ~Funct[2] & ~Funct[1] & Funct[0];
        subu = r & Funct[5] & ~Funct[4] & ~Funct[3] & ~Funct[2] & Funct[1] & Funct[0];
        jr = r & ~Funct[5] & ~Funct[4] & Funct[3] & ~Funct[2] & ~Funct[1] & ~Funct[0];
        ori = ~Op[5] & ~Op[4] & Op[3] & Op[2] & ~Op[1] & Op[0];
        lw = Op[5] & ~Op[4] & ~Op[3] & ~Op[2] & Op[1] & Op[0];
        sw = Op[5] & ~Op[4] & Op[3] & ~Op[2] & Op[1] & Op[0];
        beq = ~Op[5] & ~Op[4] & ~Op[3] & Op[2] & ~Op[1] & ~Op[0];
        lui = ~Op[5] & ~Op[4] & Op[3] & Op[2] & Op[1] & Op[0];
        jal = ~Op[5] & ~Op[4] & ~Op[3] & ~Op[2] & Op[1] & Op[0];
        nPC_Op = {jr | jal, jr | beq & Zero};
        RegWrite = addu | subu | ori | lw | lui | jal;
        RegDst = {jal, addu | subu};
        RegSrc = {jal, lw};
        ExtOp = {lui, ori};
        ALUOp = {ori | lui, subu | beq};
        ALUSrc = ori | lw | sw | lui;
        MemWrite = sw;
    macros:
      case:
        select: Op, Funct
        macros:
          { R_OP: 000000, ORI_OP: 001101, LW_OP: 100011, SW_OP: 101011, BEQ_OP: 000100, LUI_OP: 001111,
            JAL_OP: 000011, ADDU_FUNCT: 100001, SUBU_FUNCT: 100011, JR_FUNCT: 001000 }
        R_OP ADDU_FUNCT: 00 1 01 00 xx 00 0 0
        R_OP SUBU_FUNCT: 00 1 01 00 xx 01 0 0
        R_OP JR_FUNCT: 11 0 xx xx xx xx x 0
        ORI_OP: 00 1 00 00 01 10 1 0
        LW_OP: 00 1 00 01 00 00 1 0
        SW_OP: 00 0 xx xx 00 00 1 1
        BEQ_OP: 0 Zero 0 xx xx xx 01 0 0
        LUI_OP: 00 1 00 00 10 10 1 0
        JAL_OP: 10 1 10 10 xx xx x 0
        default: 00 0 xx xx xx xx x 0

registers:
  # The document gives no reset address. This is the usual one for a Verilog CPU.
  PC[31:0]: { reset: 0x3000, next: pc.NPC }

memories:
  im: { holds: program, words: 1024 }
  grf:
    holds: registers
    words: 32
    reset: 0
    write: { enable: RegWrite && WAddr != 0, address: WAddr, value: WData }
  dm:
    holds: data
    words: 32
    reset: 0
    write: { enable: MemWrite, address: Addr, value: RData2 }

signals:
  Instr: im[PC[11:2]]
  Op: Instr[31:26]
  Funct: Instr[5:0]
  RData1: grf[Instr[25:21]]
  RData2: grf[Instr[20:16]]
  WAddr:
    select: RegDst
    00: Instr[20:16]
    01: Instr[15:11]
    10: 0x1f
  WData: { select: RegSrc, 00: alu.ALUResult, 01: RData, 10: pc.PC_plus4 }
  Addr: alu.ALUResult[6:2]
  RData: dm[Addr]
  Zero: alu.Zero
  ext.In: Instr[15:0]
  alu.Data1: RData1
  alu.Data2: { select: ALUSrc, 0: RData2, 1: ext.Out }
  pc.Addr: Instr[25:0]
  pc.R_Addr: RData1

units:
  pc:
    inputs: PC[31:0], Addr[25:0], R_Addr[31:0], nPC_Op[1:0]
    signals:
      PC_plus4: PC + 4
      # The document leaves out the + 4 of a branch and the two low zeros of a jump.
      NPC:
        select: nPC_Op
        00: PC_plus4
        01: PC_plus4 + (sext(Addr[15:0]) << 2)
        10: "{PC[31:28], Addr, 2'b00}"
        11: R_Addr
    properties:
      steps by one word: nPC_Op == 2'b00 -> NPC - PC == 4
      branches from the next word: nPC_Op == 2'b01 -> NPC - PC - 4 == sext({Addr[15:0], 2'b00})
      jumps within its region: nPC_Op == 2'b10 -> NPC[31:28] == PC[31:28] && NPC[27:2] == Addr && NPC[1:0] == 0
      jumps to a register: nPC_Op == 2'b11 -> NPC == R_Addr

  alu:
    inputs: Data1[31:0], Data2[31:0], ALUOp[1:0]
    signals:
      ALUResult:
        select: ALUOp
        00: Data1 + Data2
        01: Data1 - Data2
        10: Data1 | Data2
        11: Data1 & Data2
      Zero: ALUResult == 0
    properties:
      adds: ALUOp == 2'b00 -> ALUResult - Data2 == Data1
      subtracts: ALUOp == 2'b01 -> ALUResult + Data2 == Data1
      ors: ALUOp == 2'b10 -> ~ALUResult == (~Data1 & ~Data2)
      ands: ALUOp == 2'b11 -> ~ALUResult == (~Data1 | ~Data2)
      Zero flags a result of 0: Zero == ~|ALUResult
      Zero compares when subtracting: ALUOp == 2'b01 -> Zero == (Data1 == Data2)

  ext:
    inputs: In[15:0], ExtOp[1:0]
    signals:
      Out:
        select: ExtOp
        00: sext(In)
        01: zext(In)
        10: "{In, 16'b0}"
    properties:
      extends the sign: ExtOp == 2'b00 -> Out == {{16{In[15]}}, In}
      extends with zeros: ExtOp == 2'b01 -> Out < 0x10000 && Out[15:0] == In
      loads the upper half: ExtOp == 2'b10 -> Out == zext(In) << 16

properties:
  $0 stays zero: grf[0] == 0 -> next(grf[0]) == 0
