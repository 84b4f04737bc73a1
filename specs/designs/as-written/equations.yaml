# MemtoReg0 is inverted, isj leaves out jal, and beq does care what the ALU's second operand is.
format: 1
extends: equations

control:
  cells:
    beq: { ALUSrcB: X }
  equations: |
    MemtoReg0 = ~lh
    isj = j
