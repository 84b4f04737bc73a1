# A five-stage pipeline with a delay slot, a multiply and divide unit, precise exceptions and two timers.
# Branches are resolved in D. Exceptions, interrupts and eret act in M and flush everything younger.
format: 1
profile: p7-classic
timing: pipelined
inputs: interrupt
interrupt: { input: interrupt, pc: EM_PC, acknowledge: Bus.Write && Bus.ToGenerator }

pipeline:
  # A bubble carries the address of the next instruction, since that is the one that an interrupt hits.
  stages:
    F:
    D:
      register: FD
      stall: Stall
      flush: Flush
      fields:
        Instr[31:0]: "F_Fault ? 0 : IM[(PC - 0x3000)[13:2]]"
        PC[31:0]: { next: PC, flushed: Restart, reset: 0x3000 }
        BD: isBranch
        ExcCode[4:0]: "F_Fault ? 4 : 0"
    E:
      register: DE
      flush: Stall || Flush
      fields:
        Instr[31:0]: FD_Instr
        PC[31:0]: { next: FD_PC, flushed: "Flush ? Restart : FD_PC", reset: 0x3000 }
        BD: { next: FD_BD, flushed: FD_BD && !Flush }
        ExcCode[4:0]: "D.default ? 10 : FD_ExcCode"
        PCplus8[31:0]: NPC.PCplus8
        RData1[31:0]: BypassDrs
        RData2[31:0]: BypassDrt
        Imm[31:0]: EXT.Out
      state:
        HI: "MDU.Busy ? MDU.Result[63:32] : MDU.HI"
        LO: "MDU.Busy ? MDU.Result[31:0] : MDU.LO"
    M:
      register: EM
      flush: Flush
      fields:
        Instr[31:0]: DE_Instr
        PC[31:0]: { next: DE_PC, flushed: Restart, reset: 0x3000 }
        BD: DE_BD
        ExcCode[4:0]: "E.Ov && ALU.Overflow ? 12 : DE_ExcCode"
        PCplus8[31:0]: DE_PCplus8
        ALUOut[31:0]: ALU.ALUResult
        HILO[31:0]: "E.mfhi ? MDU.HI : MDU.LO"
        WData[31:0]: BypassErt
      state: { IM: CP0.IM, EXL: CP0.EXL, IE: CP0.IE, BD: CP0.BD, ExcCode: CP0.ExcCode, EPC: CP0.EPC, HWInt: HWInt }
    W:
      register: MW
      flush: CP0.Req
      fields:
        Instr[31:0]: EM_Instr
        PC[31:0]: EM_PC
        PCplus8[31:0]: EM_PCplus8
        ALUOut[31:0]: EM_ALUOut
        HILO[31:0]: EM_HILO
        RData[31:0]: "M.mfc0 ? CP0.Dout : Bus.RData"

  classes:
    cal_r: { writes: rd, has: add addu sub subu and or xor nor slt sltu sll srl sra sllv srlv srav }
    cal_i: { writes: rt, has: addi addiu slti sltiu andi ori xori lui }
    # mfc0 gives its result as late as a load does, and its rs field is zero.
    load: { writes: rt, has: lb lbu lh lhu lw mfc0 }
    store: { has: sb sh sw }
    branch: { has: beq bne }
    # The rt field of these is part of the opcode, and must not cause a stall.
    branchz: { has: blez bgtz bltz bgez }
    jal: { writes: 31 }
    jalr: { writes: rd }
    md: { has: mult multu div divu }
    mt: { has: mthi mtlo }
    mf: { writes: rd, has: mfhi mflo }

  stall: |
    Stall    reads  Tuse  E.jal  E.jalr  E.cal_r  E.cal_i  E.mf   E.load  E.md   MDU.Busy  M.load
    Tnew     .      .     0      0       1        1        1      2       .      .         1
    branch   rs/rt  0     .      .       stall    stall    stall  stall   .      .         stall
    branchz  rs     0     .      .       stall    stall    stall  stall   .      .         stall
    jr       rs     0     .      .       stall    stall    stall  stall   .      .         stall
    jalr     rs     0     .      .       stall    stall    stall  stall   .      .         stall
    cal_r    rs/rt  1     .      .       .        .        .      stall   .      .         .
    cal_i    rs     1     .      .       .        .        .      stall   .      .         .
    md       rs/rt  1     .      .       .        .        .      stall   stall  stall     .
    mt       rs     1     .      .       .        .        .      stall   stall  stall     .
    mf       .      .     .      .       .        .        .      .       stall  stall     .
    load     rs     1     .      .       .        .        .      stall   .      .         .
    store    rs     1     .      .       .        .        .      stall   .      .         .
    store    rt     2     .      .       .        .        .      .       .      .         .

  bypass: |
    from     BypassDrs   BypassDrt   BypassErs   BypassErt   BypassMrt
    reads    D.rs        D.rt        E.rs        E.rt        M.rt
    E.jal    DE_PCplus8  DE_PCplus8  .           .           .
    E.jalr   DE_PCplus8  DE_PCplus8  .           .           .
    M.jal    EM_PCplus8  EM_PCplus8  EM_PCplus8  EM_PCplus8  .
    M.jalr   EM_PCplus8  EM_PCplus8  EM_PCplus8  EM_PCplus8  .
    M.cal_r  EM_ALUOut   EM_ALUOut   EM_ALUOut   EM_ALUOut   .
    M.cal_i  EM_ALUOut   EM_ALUOut   EM_ALUOut   EM_ALUOut   .
    M.mf     EM_HILO     EM_HILO     EM_HILO     EM_HILO     .
    W.jal    MW_PCplus8  MW_PCplus8  MW_PCplus8  MW_PCplus8  MW_PCplus8
    W.jalr   MW_PCplus8  MW_PCplus8  MW_PCplus8  MW_PCplus8  MW_PCplus8
    W.cal_r  MW_ALUOut   MW_ALUOut   MW_ALUOut   MW_ALUOut   MW_ALUOut
    W.cal_i  MW_ALUOut   MW_ALUOut   MW_ALUOut   MW_ALUOut   MW_ALUOut
    W.mf     MW_HILO     MW_HILO     MW_HILO     MW_HILO     MW_HILO
    W.load   DEXT.Dout   DEXT.Dout   DEXT.Dout   DEXT.Dout   DEXT.Dout
    default  RData1      RData2      DE_RData1   DE_RData2   EM_WData

  bus: { address: Bus.Addr, read: Bus.RData, write: Bus.Write, value: Bus.WData }

registers:
  PC[31:0]:
    next: "Flush ? Restart : isBranch ? NPC.NPC : PC + 4"
    enable: Flush || !Stall
    reset: 0x3000

memories:
  IM: { holds: program, words: 4096, base: 0x3000 }
  GRF:
    holds: registers
    words: 32
    reset: 0
    write: { enable: W.RegWrite && WAddr != 0, address: WAddr, value: WData }
    trace: { pc: MW_PC }
  DM:
    holds: data
    words: 3072
    reset: 0
    write: { enable: Bus.Write && Bus.ToData, address: "EM_ALUOut[13:2]", value: Bus.WData, mask: Bus.Mask }
    trace: { pc: EM_PC }

signals:
  # F
  F_Fault: PC[1:0] != 0 || PC < 0x3000 || PC > 0x6fff

  # D
  D.Instr: FD_Instr
  isBranch: D.NPCSel != 0
  RData1: GRF[D.rs]
  RData2: GRF[D.rt]
  EXT.In: FD_Instr[15:0]
  EXT.ExtOp: D.EXTOp
  CMP.Data1: BypassDrs
  CMP.Data2: BypassDrt
  CMP.CMPOp: D.CMPOp
  NPC.PCplus4: FD_PC + 4
  NPC.I_Addr: FD_Instr[25:0]
  NPC.R_Addr: BypassDrs
  NPC.NPCSel: D.NPCSel
  NPC.Equal: CMP.Result

  # E
  E.Instr: DE_Instr
  ALU.Data1: "E.ALUSrc[1] ? zext(DE_Instr[10:6]) : BypassErs"
  ALU.Data2: "E.ALUSrc[0] ? DE_Imm : BypassErt"
  ALU.ALUOp: E.ALUOp
  MDU.Data1: BypassErs
  MDU.Data2: BypassErt
  # An operation behind the victim of an exception must not start.
  MDU.MDOp: "Flush ? 0 : E.MDOp"

  # M
  M.Instr: EM_Instr
  Bus.Addr: EM_ALUOut
  Bus.Data: BypassMrt
  Bus.Load: M.MemRead
  Bus.Store: M.MemWrite
  Bus.Cancel: CP0.Req
  Bus.FromData: DM[EM_ALUOut[13:2]]
  Bus.FromTimer0: Timer0.Dout
  Bus.FromTimer1: Timer1.Dout
  Timer0.Addr: EM_ALUOut[3:2]
  Timer0.WE: Bus.Write && Bus.ToTimer0
  Timer0.Din: Bus.WData
  Timer1.Addr: EM_ALUOut[3:2]
  Timer1.WE: Bus.Write && Bus.ToTimer1
  Timer1.Din: Bus.WData
  HWInt: "{3'b000, interrupt, Timer1.IRQ, Timer0.IRQ}"
  CP0.Addr: M.rd
  CP0.DIn: BypassMrt
  CP0.PC: EM_PC
  CP0.InSlot: EM_BD
  CP0.Code: "Bus.AdEL ? 4 : Bus.AdES ? 5 : EM_ExcCode"
  CP0.We: M.mtc0
  CP0.EXLClr: M.eret
  Flush: CP0.Req || M.eret
  Restart: "CP0.Req ? 0x4180 : CP0.EPC"

  # W
  W.Instr: MW_Instr
  DEXT.DM_Rdata: MW_RData
  DEXT.Addr2: MW_ALUOut[1:0]
  DEXT.DEXTOp: W.DEXTOp
  WAddr[4:0]: { select: W.RegDst, 00: W.rt, 01: W.rd, 10: 31 }
  WData: { select: W.RegSrc, 00: MW_ALUOut, 01: DEXT.Dout, 10: MW_PCplus8, 11: MW_HILO }

properties:
  a load from timer 0 reads it: EM_ALUOut >= 0x7f00 && EM_ALUOut <= 0x7f0b -> Bus.RData == Timer0.Dout
  a load from timer 1 reads it: EM_ALUOut >= 0x7f10 && EM_ALUOut <= 0x7f1b -> Bus.RData == Timer1.Dout
  the interrupt generator reads 0: EM_ALUOut >= 0x7f20 && EM_ALUOut <= 0x7f23 -> Bus.RData == 0
  a store to timer 0 writes it: Timer0.WE == (Bus.Write && Bus.Addr >= 0x7f00 && Bus.Addr <= 0x7f0b)
  a store to timer 1 writes it: Timer1.WE == (Bus.Write && Bus.Addr >= 0x7f10 && Bus.Addr <= 0x7f1b)
  the timers see the bus: >
    Timer0.Addr == Bus.Addr[3:2] && Timer0.Din == Bus.WData && Timer1.Addr == Bus.Addr[3:2] && Timer1.Din == Bus.WData
  each request has its line: HWInt == {3'b000, interrupt, Timer1.IRQ, Timer0.IRQ}

units:
  # Each stage decodes its own instruction and uses its own columns: D up to EXTOp, E up to MDOp, M up to MemWrite.
  # The document gives the signals but no table. MemRead and MemWrite are sizes: 01 byte, 10 halfword, 11 word.
  Controller:
    instances: D, E, M, W
    inputs: Instr[31:0]
    signals:
      Op: Instr[31:26]
      rs: Instr[25:21]
      rt: Instr[20:16]
      rd: Instr[15:11]
      Funct: Instr[5:0]
    control:
      table: |
        name    Op     Funct  rs    rt    NPCSel CMPOp EXTOp ALUSrc ALUOp Ov MDOp MemRead MemWrite DEXTOp RegWrite RegDst RegSrc
        add     000000 100000 -     -     00     x     x     00     0000  1  000  00      00       x      1        01     00
        addu    000000 100001 -     -     00     x     x     00     0000  0  000  00      00       x      1        01     00
        sub     000000 100010 -     -     00     x     x     00     0001  1  000  00      00       x      1        01     00
        subu    000000 100011 -     -     00     x     x     00     0001  0  000  00      00       x      1        01     00
        and     000000 100100 -     -     00     x     x     00     0011  0  000  00      00       x      1        01     00
        or      000000 100101 -     -     00     x     x     00     0010  0  000  00      00       x      1        01     00
        xor     000000 100110 -     -     00     x     x     00     0100  0  000  00      00       x      1        01     00
        nor     000000 100111 -     -     00     x     x     00     0101  0  000  00      00       x      1        01     00
        slt     000000 101010 -     -     00     x     x     00     0110  0  000  00      00       x      1        01     00
        sltu    000000 101011 -     -     00     x     x     00     0111  0  000  00      00       x      1        01     00
        sll     000000 000000 -     -     00     x     x     10     1000  0  000  00      00       x      1        01     00
        srl     000000 000010 -     -     00     x     x     10     1001  0  000  00      00       x      1        01     00
        sra     000000 000011 -     -     00     x     x     10     1010  0  000  00      00       x      1        01     00
        sllv    000000 000100 -     -     00     x     x     00     1000  0  000  00      00       x      1        01     00
        srlv    000000 000110 -     -     00     x     x     00     1001  0  000  00      00       x      1        01     00
        srav    000000 000111 -     -     00     x     x     00     1010  0  000  00      00       x      1        01     00
        addi    001000 -      -     -     00     x     00    01     0000  1  000  00      00       x      1        00     00
        addiu   001001 -      -     -     00     x     00    01     0000  0  000  00      00       x      1        00     00
        slti    001010 -      -     -     00     x     00    01     0110  0  000  00      00       x      1        00     00
        sltiu   001011 -      -     -     00     x     00    01     0111  0  000  00      00       x      1        00     00
        andi    001100 -      -     -     00     x     01    01     0011  0  000  00      00       x      1        00     00
        ori     001101 -      -     -     00     x     01    01     0010  0  000  00      00       x      1        00     00
        xori    001110 -      -     -     00     x     01    01     0100  0  000  00      00       x      1        00     00
        lui     001111 -      -     -     00     x     10    01     0010  0  000  00      00       x      1        00     00
        lb      100000 -      -     -     00     x     00    01     0000  0  000  01      00       011    1        00     01
        lbu     100100 -      -     -     00     x     00    01     0000  0  000  01      00       100    1        00     01
        lh      100001 -      -     -     00     x     00    01     0000  0  000  10      00       001    1        00     01
        lhu     100101 -      -     -     00     x     00    01     0000  0  000  10      00       010    1        00     01
        lw      100011 -      -     -     00     x     00    01     0000  0  000  11      00       000    1        00     01
        sb      101000 -      -     -     00     x     00    01     0000  0  000  00      01       x      0        x      x
        sh      101001 -      -     -     00     x     00    01     0000  0  000  00      10       x      0        x      x
        sw      101011 -      -     -     00     x     00    01     0000  0  000  00      11       x      0        x      x
        beq     000100 -      -     -     01     001   x     x      x     0  000  00      00       x      0        x      x
        bne     000101 -      -     -     01     010   x     x      x     0  000  00      00       x      0        x      x
        blez    000110 -      -     -     01     011   x     x      x     0  000  00      00       x      0        x      x
        bgtz    000111 -      -     -     01     100   x     x      x     0  000  00      00       x      0        x      x
        bltz    000001 -      -     00000 01     101   x     x      x     0  000  00      00       x      0        x      x
        bgez    000001 -      -     00001 01     110   x     x      x     0  000  00      00       x      0        x      x
        j       000010 -      -     -     10     x     x     x      x     0  000  00      00       x      0        x      x
        jal     000011 -      -     -     10     x     x     x      x     0  000  00      00       x      1        10     10
        jr      000000 001000 -     -     11     x     x     x      x     0  000  00      00       x      0        x      x
        jalr    000000 001001 -     -     11     x     x     x      x     0  000  00      00       x      1        01     10
        mult    000000 011000 -     -     00     x     x     x      x     0  001  00      00       x      0        x      x
        multu   000000 011001 -     -     00     x     x     x      x     0  010  00      00       x      0        x      x
        div     000000 011010 -     -     00     x     x     x      x     0  011  00      00       x      0        x      x
        divu    000000 011011 -     -     00     x     x     x      x     0  100  00      00       x      0        x      x
        mthi    000000 010001 -     -     00     x     x     x      x     0  101  00      00       x      0        x      x
        mtlo    000000 010011 -     -     00     x     x     x      x     0  110  00      00       x      0        x      x
        mfhi    000000 010000 -     -     00     x     x     x      x     0  000  00      00       x      1        01     11
        mflo    000000 010010 -     -     00     x     x     x      x     0  000  00      00       x      1        01     11
        mfc0    010000 -      00000 -     00     x     x     x      x     0  000  00      00       000    1        00     01
        mtc0    010000 -      00100 -     00     x     x     x      x     0  000  00      00       x      0        x      x
        eret    010000 011000 10000 -     00     x     x     x      x     0  000  00      00       x      0        x      x
        default -      -      -     -     00     x     x     x      x     0  000  00      00       x      0        x      x

  EXT:
    inputs: In[15:0], ExtOp[1:0]
    signals:
      Out[31:0]: { select: ExtOp, 00: sext(In), 01: zext(In), 10: "{In, 16'b0}" }
    properties:
      sign extension: ExtOp == 2'b00 -> Out[15:0] == In && Out[31:16] == {16{In[15]}}
      zero extension: ExtOp == 2'b01 -> Out[15:0] == In && Out[31:16] == 0
      upper half: ExtOp == 2'b10 -> Out[31:16] == In && Out[15:0] == 0

  # The document stops at 010. The other four compare with zero.
  CMP:
    inputs: Data1[31:0], Data2[31:0], CMPOp[2:0]
    signals:
      Result:
        select: CMPOp
        000: 1'b1
        001: Data1 == Data2
        010: Data1 != Data2
        011: Data1[31] || Data1 == 0
        100: "!Data1[31] && Data1 != 0"
        101: Data1[31]
        110: "!Data1[31]"
    properties:
      always: CMPOp == 3'b000 -> Result
      equal: CMPOp == 3'b001 -> Result == ((Data1 ^ Data2) == 0)
      unequal: CMPOp == 3'b010 -> Result == ((Data1 ^ Data2) != 0)
      at most zero: CMPOp == 3'b011 -> Result == (signed(Data1) <= 0)
      above zero: CMPOp == 3'b100 -> Result == (signed(Data1) > 0)
      below zero: CMPOp == 3'b101 -> Result == (signed(Data1) < 0)
      at least zero: CMPOp == 3'b110 -> Result == (signed(Data1) >= 0)

  NPC:
    inputs: PCplus4[31:0], I_Addr[25:0], R_Addr[31:0], NPCSel[1:0], Equal
    signals:
      PCplus8: PCplus4 + 4
      NPC:
        select: NPCSel
        00: PCplus8
        01: "Equal ? PCplus4 + sext({I_Addr[15:0], 2'b00}) : PCplus8"
        10: "{PCplus4[31:28], I_Addr, 2'b00}"
        11: R_Addr
    properties:
      past the delay slot: NPCSel == 2'b00 || (NPCSel == 2'b01 && !Equal) -> NPC - PCplus4 == 4
      branch: NPCSel == 2'b01 && Equal -> NPC - PCplus4 == sext(I_Addr[15:0], 32) << 2
      jump: NPCSel == 2'b10 -> NPC == ((PCplus4 & 0xf0000000) | (zext(I_Addr, 32) << 2))
      jump to a register: NPCSel == 2'b11 -> NPC == R_Addr

  # The document has the first four operations and three select bits. The profile needs the rest.
  ALU:
    inputs: Data1[31:0], Data2[31:0], ALUOp[3:0]
    signals:
      ALUResult[31:0]:
        select: ALUOp
        0000: Data1 + Data2
        0001: Data1 - Data2
        0010: Data1 | Data2
        0011: Data1 & Data2
        0100: Data1 ^ Data2
        0101: ~(Data1 | Data2)
        0110: zext(signed(Data1) < signed(Data2))
        0111: zext(Data1 < Data2)
        1000: Data2 << Data1[4:0]
        1001: Data2 >> Data1[4:0]
        1010: Data2 >>> Data1[4:0]
      Overflow: (Data1[31] ^ Data2[31]) == ALUOp[0] && ALUResult[31] != Data1[31]
    properties:
      add: ALUOp == 4'b0000 -> ALUResult - Data2 == Data1
      subtract: ALUOp == 4'b0001 -> ALUResult + Data2 == Data1
      or: ALUOp == 4'b0010 -> ~ALUResult == (~Data1 & ~Data2)
      and: ALUOp == 4'b0011 -> ~ALUResult == (~Data1 | ~Data2)
      xor: ALUOp == 4'b0100 -> (ALUResult ^ Data2) == Data1
      nor: ALUOp == 4'b0101 -> ALUResult == (~Data1 & ~Data2)
      signed less: ALUOp == 4'b0110 -> ALUResult == zext((sext(Data1, 33) - sext(Data2, 33))[32])
      unsigned less: ALUOp == 4'b0111 -> ALUResult == zext((zext(Data1, 33) - zext(Data2, 33))[32])
      shift left: ALUOp == 4'b1000 -> ALUResult == Data2 << (Data1 & 31)
      shift right: ALUOp == 4'b1001 -> ALUResult == (zext(Data2, 64) >> (Data1 & 31))[31:0]
      shift right with sign: ALUOp == 4'b1010 -> ALUResult == (sext(Data2, 64) >> (Data1 & 31))[31:0]
      overflow of a sum: ALUOp == 4'b0000 -> Overflow == (sext(ALUResult, 33) != sext(Data1, 33) + sext(Data2, 33))
      overflow of a difference: >
        ALUOp == 4'b0001 -> Overflow == (sext(ALUResult, 33) != sext(Data1, 33) - sext(Data2, 33))

  # The result is worked out at the start and waits in Result. While Busy, the unit takes no new operation.
  MDU:
    inputs: Data1[31:0], Data2[31:0], MDOp[2:0]
    signals:
      Busy: Count != 0
      Done: Count == 1
      Latency[3:0]: { select: MDOp, "001, 010": 5, "011, 100": 10, default: 0 }
      Start: Latency != 0 && !Busy
    registers:
      Count[3:0]: { next: "Busy ? Count - 1 : Latency", reset: 0 }
      Result[63:0]:
        enable: Start
        reset: 0
        next:
          select: MDOp
          001: sext(Data1, 64) * sext(Data2, 64)
          010: zext(Data1, 64) * zext(Data2, 64)
          011: "{signed(Data1) % signed(Data2), signed(Data1) / signed(Data2)}"
          100: "{Data1 % Data2, Data1 / Data2}"
      HI[31:0]: { next: "Done ? Result[63:32] : Data1", enable: Done || MDOp == 3'b101, reset: 0 }
      LO[31:0]: { next: "Done ? Result[31:0] : Data1", enable: Done || MDOp == 3'b110, reset: 0 }
    properties:
      multiplying takes 5 cycles: "!Busy && (MDOp == 3'b001 || MDOp == 3'b010) -> next(Count) == 5"
      dividing takes 10 cycles: "!Busy && (MDOp == 3'b011 || MDOp == 3'b100) -> next(Count) == 10"
      nothing else starts it: "!Busy && (MDOp == 0 || MDOp > 3'b100) -> !next(Busy)"
      the count runs down: Busy -> next(Count) + 1 == Count
      signed product: "!Busy && MDOp == 3'b001 -> next(Result) == sext(Data1, 64) * sext(Data2, 64)"
      unsigned product: "!Busy && MDOp == 3'b010 -> next(Result) == zext(Data1, 64) * zext(Data2, 64)"
      the result lands: Count == 1 -> next({HI, LO}) == Result

  # Checks an access's address, moves store data to its byte lanes, and picks the device that answers a load.
  Bus:
    inputs: >
      Addr[31:0], Data[31:0], Load[1:0], Store[1:0], Cancel, FromData[31:0], FromTimer0[31:0], FromTimer1[31:0]
    signals:
      Size: Load | Store
      ToData: Addr < 0x3000
      ToTimer0: Addr[31:4] == 0x7f0 && Addr[3:2] != 3
      ToTimer1: Addr[31:4] == 0x7f1 && Addr[3:2] != 3
      ToTimer: ToTimer0 || ToTimer1
      ToGenerator: Addr[31:2] == 0x1fc8
      Misaligned: (Size == 2'b11 && Addr[1:0] != 0) || (Size == 2'b10 && Addr[0])
      Bad: Misaligned || !(ToData || ToGenerator || (ToTimer && Size == 2'b11))
      AdEL: Load != 0 && Bad
      AdES: Store != 0 && (Bad || (ToTimer && Addr[3:2] == 2))
      Write: Store != 0 && !Cancel
      WData[31:0]: { select: Store, 01: "{4{Data[7:0]}}", 10: "{2{Data[15:0]}}", 11: Data }
      Mask[31:0]:
        select: Store
        01: 32'hff << {Addr[1:0], 3'b000}
        10: 32'hffff << {Addr[1], 4'b0000}
        11: 32'hffffffff
      RData[31:0]: "ToData ? FromData : ToTimer0 ? FromTimer0 : ToTimer1 ? FromTimer1 : 0"
    properties:
      a byte goes to its lane: Store == 2'b01 -> (WData & Mask) == zext(Data[7:0], 32) << {Addr[1:0], 3'b000}
      a halfword goes to its lanes: Store == 2'b10 -> (WData & Mask) == zext(Data[15:0], 32) << {Addr[1], 4'b0000}

  DEXT:
    inputs: DM_Rdata[31:0], Addr2[1:0], DEXTOp[2:0]
    signals:
      Half: "Addr2[1] ? DM_Rdata[31:16] : DM_Rdata[15:0]"
      Byte: "Addr2[0] ? Half[15:8] : Half[7:0]"
      Dout[31:0]: { select: DEXTOp, 000: DM_Rdata, 001: sext(Half), 010: zext(Half), 011: sext(Byte), 100: zext(Byte) }
    properties:
      word: DEXTOp == 3'b000 -> Dout == DM_Rdata
      signed halfword: "DEXTOp == 3'b001 -> Dout == sext(DM_Rdata[{Addr2[1], 4'b0000} +: 16])"
      unsigned halfword: "DEXTOp == 3'b010 -> Dout == zext(DM_Rdata[{Addr2[1], 4'b0000} +: 16])"
      signed byte: "DEXTOp == 3'b011 -> Dout == sext(DM_Rdata[{Addr2, 3'b000} +: 8])"
      unsigned byte: "DEXTOp == 3'b100 -> Dout == zext(DM_Rdata[{Addr2, 3'b000} +: 8])"

  # The document's CP0 knows only interrupts. Code and InSlot bring it exceptions, and Req is its IntReq for both.
  CP0:
    inputs: Addr[4:0], DIn[31:0], PC[31:0], InSlot, Code[4:0], HWInt[5:0], We, EXLClr
    signals:
      IntReq: IE && !EXL && (IM & HWInt) != 0
      Req: IntReq || Code != 0
      WriteSR: We && Addr == 12 && !Req
      Dout[31:0]:
        select: Addr
        5'd12: "{16'b0, IM, 8'b0, EXL, IE}"
        5'd13: "{BD, 15'b0, HWInt, 3'b0, ExcCode, 2'b0}"
        5'd14: EPC
        default: 0
    registers:
      IM[5:0]: { next: "DIn[15:10]", enable: WriteSR, reset: 0 }
      IE: { next: "DIn[0]", enable: WriteSR, reset: 0 }
      EXL: { next: "Req || (!EXLClr && (WriteSR ? DIn[1] : EXL))", reset: 0 }
      BD: { next: InSlot, enable: Req, reset: 0 }
      ExcCode[4:0]: { next: "IntReq ? 0 : Code", enable: Req, reset: 0 }
      EPC[31:0]: { next: "Req ? (InSlot ? PC - 4 : PC) : DIn", enable: Req || (We && Addr == 14), reset: 0 }
    properties:
      entry masks interrupts: Req -> !next(IntReq)
      an interrupt beats an exception: IntReq -> next(ExcCode) == 0

  # The document leaves the timers to the course. State is 0 idle, 1 load, 2 count and 3 interrupt.
  Timer0: &timer
    inputs: Addr[1:0], WE, Din[31:0]
    signals:
      Enabled: CTRL[0]
      OneShot: CTRL[2:1] == 0
      Starts: State == 0 && Enabled
      Expires: State == 2 && Enabled && COUNT <= 1
      IRQ: CTRL[3] && Request
      Dout[31:0]: { select: Addr, 00: zext(CTRL), 01: PRESET, 10: COUNT, default: 0 }
    registers:
      CTRL[3:0]:
        next: "WE ? Din[3:0] : {CTRL[3:1], 1'b0}"
        enable: "WE ? Addr == 0 : State == 3 && OneShot"
        reset: 0
      PRESET[31:0]: { next: Din, enable: WE && Addr == 1, reset: 0 }
      COUNT[31:0]:
        next: "State == 1 ? PRESET : Expires ? 0 : COUNT - 1"
        enable: "!WE && (State == 1 || (State == 2 && Enabled))"
        reset: 0
      State[1:0]:
        next: { select: State, 00: "Enabled ? 1 : 0", 01: 2, 10: "!Enabled ? 0 : Expires ? 3 : 2", 11: 0 }
        enable: "!WE"
        reset: 0
      Request: { next: Expires, enable: "!WE && (Starts || Expires || (State == 3 && !OneShot))", reset: 0 }
    properties:
      reads: "Dout == (Addr == 0 ? zext(CTRL) : Addr == 1 ? PRESET : Addr == 2 ? COUNT : 0)"
      reset stops it: reset -> next({State, Request, CTRL, PRESET, COUNT}) == 0
      the mask: IRQ == (Request && CTRL >= 8)
      a write freezes the state: WE -> next({State, Request, COUNT}) == {State, Request, COUNT}
      a write to CTRL: "WE -> next(CTRL) == (Addr == 0 ? Din[3:0] : CTRL)"
      a write to PRESET: "next(PRESET) == (WE && Addr == 1 ? Din : PRESET)"
      idle: "!WE && State == 0 -> next({State, Request, CTRL, COUNT}) == {1'b0, CTRL[0], Request && !CTRL[0], CTRL, COUNT}"
      load: "!WE && State == 1 -> next({State, Request, CTRL, COUNT}) == {2'd2, Request, CTRL, PRESET}"
      stopped: "!WE && State == 2 && !CTRL[0] -> next({State, Request, CTRL, COUNT}) == {2'd0, Request, CTRL, COUNT}"
      count: >
        !WE && State == 2 && CTRL[0] && COUNT > 1
        -> next({State, Request, CTRL, COUNT}) == {2'd2, Request, CTRL, COUNT - 1}
      expiry: >
        !WE && State == 2 && CTRL[0] && COUNT < 2 -> next({State, Request, CTRL, COUNT}) == {2'd3, 1'b1, CTRL, 32'd0}
      mode 0 holds the request: >
        !WE && State == 3 && CTRL[2:1] == 0
        -> next({State, Request, CTRL, COUNT}) == {2'd0, Request, CTRL & 4'b1110, COUNT}
      mode 1 restarts: >
        !WE && State == 3 && CTRL[2:1] == 1 -> next({State, Request, CTRL, COUNT}) == {2'd0, 1'b0, CTRL, COUNT}

  # Not an instance, so that its properties are proved too.
  Timer1: *timer
