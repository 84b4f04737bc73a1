# A control table and an ALU with no CPU around them, and Verilog modules that should equal them.
format: 1
inputs: Op[5:0], Funct[5:0], Zero

control:
  table: |
              add     sub     ori     lw      sw      beq
    Op        000000  000000  001101  100011  101011  000100
    Funct     100000  100010
    RegWrite  1       1       1       1       0       0
    MemWrite  0       0       0       0       1       0
    UseImm    0       0       1       1       1       0
    SignExt   x       x       0       1       1       x
    ALUOp     00      01      10      00      00      01
    Branch    0       0       0       0       0       Zero
  forms:
    by_case: { verilog: controllers.v, module: by_case }
    by_assign: { verilog: controllers.v, module: by_assign }
    by_macro:
      verilog: controllers.v
      module: by_macro
      ports: { equal: Zero, taken: Branch }

units:
  ALU:
    inputs: A[31:0], B[31:0], ALUOp[1:0]
    signals:
      Result:
        select: ALUOp
        00: A + B
        01: A - B
        10: A | B
      Zero: Result == 0
    forms:
      shared_adder: { verilog: alu.v }
