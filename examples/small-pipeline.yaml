# A five-stage pipeline with a delay slot and no exceptions: a starting point for your own.
format: 1
profile: p5-classic
timing: pipelined

pipeline:
  stages:
    F:
    D:
      stall: Stall
      fields:
        Instr[31:0]: IM[(PC - 0x3000)[11:2]]
        PC[31:0]: PC
    E:
      flush: Stall
      fields:
        Instr[31:0]: D_Instr
        PC[31:0]: D_PC
        A[31:0]: D_rs
        B[31:0]: D_rt
    M:
      fields:
        Instr[31:0]: E_Instr
        PC[31:0]: E_PC
        Result[31:0]: Result
        B[31:0]: E_rt
    W:
      fields:
        Instr[31:0]: M_Instr
        PC[31:0]: M_PC
        Result[31:0]: "M.lw ? DM[M_Result[11:2]] : M_Result"

  classes:
    cal_r: { writes: rd, has: addu subu }
    cal_i: { writes: rt, has: ori lui }
    lw: { writes: rt }
    jal: { writes: 31 }

  stall: |
    Stall  reads  Tuse  E.cal_r  E.cal_i  E.lw   M.lw
    Tnew   .      .     1        1        2      1
    beq    rs/rt  0     stall    stall    stall  stall
    jr     rs     0     stall    stall    stall  stall
    cal_r  rs/rt  1     .        .        stall  .
    cal_i  rs     1     .        .        stall  .
    lw     rs     1     .        .        stall  .
    sw     rs     1     .        .        stall  .

  bypass: |
    from     D_rs       D_rt       E_rs      E_rt      M_rt
    reads    D.rs       D.rt       E.rs      E.rt      M.rt
    M.cal_r  M_Result   M_Result   M_Result  M_Result  .
    M.cal_i  M_Result   M_Result   M_Result  M_Result  .
    M.jal    M_Result   M_Result   M_Result  M_Result  .
    W.cal_r  W_Result   W_Result   W_Result  W_Result  .
    W.cal_i  W_Result   W_Result   W_Result  W_Result  .
    W.jal    W_Result   W_Result   W_Result  W_Result  .
    W.lw     W_Result   W_Result   W_Result  W_Result  W_Result
    default  GRF[D.rs]  GRF[D.rt]  E_A       E_B       M_B

registers:
  PC[31:0]: { next: NPC, enable: "!Stall", reset: 0x3000 }

memories:
  IM: { holds: program, words: 1024 }
  GRF:
    holds: registers
    words: 32
    reset: 0
    write: { enable: W.RegWrite && A3 != 0, address: A3, value: W_Result }
    trace: { pc: W_PC }
  DM:
    holds: data
    words: 1024
    reset: 0
    write: { enable: M.MemWrite, address: "M_Result[11:2]", value: M_rt }
    trace: { pc: M_PC }

signals:
  D.Instr: D_Instr
  E.Instr: E_Instr
  M.Instr: M_Instr
  W.Instr: W_Instr
  NPC:
    select: D.NPCOp
    00: PC + 4
    01: "D_rs == D_rt ? PC + (sext(D_Instr[15:0]) << 2) : PC + 4"
    10: "{PC[31:28], D_Instr[25:0], 2'b00}"
    11: D_rs
  Result[31:0]:
    select: E.ALUOp
    000: E_rs + E_rt
    001: E_rs - E_rt
    010: E_rs | zext(E_Instr[15:0])
    011: "{E_Instr[15:0], 16'b0}"
    100: E_rs + sext(E_Instr[15:0])
    101: E_PC + 8
  A3[4:0]: { select: W.RegDst, 00: W.rt, 01: W.rd, 10: 31 }

units:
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
                  addu    subu    ori     lui     lw      sw      beq     j       jal     jr
        Op        000000  000000  001101  001111  100011  101011  000100  000010  000011  000000
        Funct     100001  100011  -       -       -       -       -       -       -       001000
        NPCOp     00      00      00      00      00      00      01      10      10      11
        ALUOp     000     001     010     011     100     100     x       x       101     x
        MemWrite  0       0       0       0       0       1       0       0       0       0
        RegWrite  1       1       1       1       1       0       0       0       1       0
        RegDst    01      01      00      00      00      x       x       x       10      x
