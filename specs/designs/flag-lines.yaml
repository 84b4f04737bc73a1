# Eight instructions in Logisim, nop among them. beq, lui and ori each have a control line of their own, the
# extender has three outputs and no select, and reset is asynchronous.
format: 1
profile: p3-classic
reset: asynchronous

control:
  table: |
                nop     addu    subu    lw      sw      beq     lui     ori
    op          000000  000000  000000  100011  101011  000100  001111  001101
    function    000000  100001  100011
    beq         0       0       0       0       0       1       0       0
    MemtoReg    0       0       0       1       0       0       0       0
    MemWrite    0       0       0       0       1       0       0       0
    MemRead     0       0       0       1       0       0       0       0
    RegWrite    0       1       1       1       0       0       1       1
    RegDst      0       1       1       0       0       0       0       0
    ALUSrc      0       0       0       1       1       0       0       0
    ALUCtrl     000     000     001     000     000     001     000     010
    lui         0       0       0       0       0       0       1       0
    ori         0       0       0       0       0       0       0       1

registers:
  PC[31:0]: { reset: 0, next: NPC.nextPC }

memories:
  IM: { holds: program, words: 32 }
  GRF:
    holds: registers
    words: 32
    reset: 0
    write: { enable: RegWrite && WA != 0, address: WA, value: WD }
  DM:
    holds: data
    words: 32
    reset: 0
    write: { enable: MemWrite, address: Address, value: RD2 }

signals:
  intr: IM[PC[6:2]]
  op: intr[31:26]
  rs: intr[25:21]
  rt: intr[20:16]
  rd: intr[15:11]
  function: intr[5:0]
  imm: intr[15:0]
  RD1: GRF[rs]
  RD2: GRF[rt]
  WA: { select: RegDst, 0: rt, 1: rd }
  # The document does not say where the lui line goes. The ALU's multiplexer has three inputs without it.
  WD:
    select: lui, MemtoReg
    0 0: ALU.C
    0 1: RD
    1 x: EXT.bigimm
  Address: ALU.C[6:2]
  RD:
    select: MemRead
    0: 0
    1: DM[Address]
  EXT.in: imm
  ALU.A: RD1
  ALU.B:
    select: ori, ALUSrc
    0 0: RD2
    0 1: EXT.sign
    1 x: EXT.unsign
  ALU.Op: ALUCtrl
  NPC.offset: EXT.sign
  NPC.taken: beq & ALU.zero

units:
  NPC:
    inputs: PC[31:0], offset[31:0], taken
    signals:
      nextPC:
        select: taken
        0: PC + 4
        1: PC + 4 + (offset << 2)
    properties:
      steps by one word: ~taken -> nextPC - PC == 4
      branches from the next word: taken -> nextPC - PC - 4 == {offset[29:0], 2'b00}

  ALU:
    inputs: A[31:0], B[31:0], Op[2:0]
    signals:
      C:
        select: Op
        000: A + B
        001: A - B
        010: A | B
      zero: C == 0
    properties:
      adds: Op == 3'b000 -> C - B == A
      subtracts: Op == 3'b001 -> C + B == A
      ors: Op == 3'b010 -> ~C == (~A & ~B)
      zero flags a result of 0: zero == ~|C
      zero compares when subtracting: Op == 3'b001 -> zero == (A == B)

  EXT:
    inputs: in[15:0]
    signals:
      sign: sext(in)
      unsign: zext(in)
      bigimm: "{in, 16'b0}"
    properties:
      extends the sign: sign == {{16{in[15]}}, in}
      extends with zeros: unsign < 0x10000 && unsign[15:0] == in
      loads the upper half: bigimm == zext(in) << 16

properties:
  $0 stays zero: GRF[0] == 0 -> next(GRF[0]) == 0
  reset acts before the clock edge:
    for: index[4:0]
    when: reset
    then: PC == 0 && GRF[index] == 0 && DM[index] == 0
