# The datapath table feeds the ALU's second operand from RD2 for ori, as it does for addu.
format: 1
extends: extended

control:
  cells:
    ori: { BSel: 00 }
