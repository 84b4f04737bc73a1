# Nine instructions in Verilog, with 4 KB memories. Extop 00 extends with zeros. DM drops the high address
# bits, so addresses wrap, while its trace shows the whole address.
format: 1
profile: p4-classic

control:
  table: |
                addu    subu    ori     lw      sw      beq     lui     jal     jr
    op          000000  000000  001101  100011  101011  000100  001111  000011  000000
    func        100001  100011                                                  001000
    RegDst      01      01      00      00      00      00      00      10      00
    ALUSrc      0       0       1       1       1       0       1       x       0
    MemtoReg    00      00      00      01      00      00      00      10      00
    RegWrite    1       1       1       1       0       0       1       1       0
    MemWrite    0       0       0       0       1       0       0       0       0
    PCSrc       00      00      00      00      00      01      00      10      00
    Extop       xx      xx      00      01      01      01      10      00      00
    ALUop       00      01      10      00      00      01      10      00      00
    jr          0       0       0       0       0       0       0       0       1

registers:
  PC[31:0]: { reset: 0x3000, next: NPC.NPC }

memories:
  IM: { holds: program, words: 1024, base: 0x3000 }
  GRF:
    holds: registers
    words: 32
    reset: 0
    write: { enable: RegWrite && Write_register != 0, address: Write_register, value: Write_data }
  DM:
    holds: data
    words: 1024
    reset: 0
    write: { enable: MemWrite, address: address, value: Read_data2 }
    trace: { address: ALU.Result }

signals:
  Instr: IM[PC[11:2]]
  op: Instr[31:26]
  func: Instr[5:0]
  rs: Instr[25:21]
  rt: Instr[20:16]
  rd: Instr[15:11]
  imm: Instr[15:0]
  imm26: Instr[25:0]
  Read_data1: GRF[rs]
  Read_data2: GRF[rt]
  Write_register: { select: RegDst, 00: rt, 01: rd, 10: 31 }
  Write_data: { select: MemtoReg, 00: ALU.Result, 01: out, 10: NPC.PCplus4 }
  address: ALU.Result[11:2]
  out: DM[address]
  ALU.A: Read_data1
  ALU.B: { select: ALUSrc, 0: Read_data2, 1: EXT.after_ext }
  NPC.jr_ra: Read_data1
  NPC.zero: ALU.zero

units:
  NPC:
    inputs: PC[31:0], imm[15:0], imm26[25:0], jr_ra[31:0], PCSrc[1:0], jr, zero
    signals:
      PCplus4: PC + 4
      NPC:
        select: jr, PCSrc, zero
        0 00: PCplus4
        0 01 0: PCplus4
        0 01 1: PCplus4 + (sext(imm) << 2)
        0 10: "{PC[31:28], imm26, 2'b00}"
        1: jr_ra
    properties:
      steps by one word: ~jr && (PCSrc == 2'b00 || PCSrc == 2'b01 && ~zero) -> NPC - PC == 4
      branches from the next word: ~jr && PCSrc == 2'b01 && zero -> NPC - PC - 4 == sext({imm, 2'b00})
      jumps within its region: ~jr && PCSrc == 2'b10 -> NPC[31:28] == PC[31:28] && NPC[27:2] == imm26 && NPC[1:0] == 0
      jumps to a register: jr -> NPC == jr_ra

  ALU:
    inputs: A[31:0], B[31:0], ALUop[1:0]
    signals:
      Result:
        select: ALUop
        00: A + B
        01: A - B
        10: A | B
      zero: Result == 0
    properties:
      adds: ALUop == 2'b00 -> Result - B == A
      subtracts: ALUop == 2'b01 -> Result + B == A
      ors: ALUop == 2'b10 -> ~Result == (~A & ~B)
      zero flags a result of 0: zero == ~|Result
      zero compares when subtracting: ALUop == 2'b01 -> zero == (A == B)

  EXT:
    inputs: imm[15:0], Extop[1:0]
    signals:
      after_ext:
        select: Extop
        00: zext(imm)
        01: sext(imm)
        10: "{imm, 16'b0}"
    properties:
      extends with zeros: Extop == 2'b00 -> after_ext < 0x10000 && after_ext[15:0] == imm
      extends the sign: Extop == 2'b01 -> after_ext == {{16{imm[15]}}, imm}
      loads the upper half: Extop == 2'b10 -> after_ext == zext(imm) << 16

properties:
  $0 stays zero: GRF[0] == 0 -> next(GRF[0]) == 0
  data at 0 and at 0x3000 alias:
    for: offset[11:0]
    when: ALU.Result == 0x3000 + zext(offset)
    then: out == DM[offset[11:2]]
  reset clears PC, registers and memory:
    for: register[4:0], word[9:0]
    when: reset
    then: next(PC) == 0x3000 && next(GRF[register]) == 0 && next(DM[word]) == 0
