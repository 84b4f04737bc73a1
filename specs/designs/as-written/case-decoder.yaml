# In every form, beq adds its operands instead of subtracting them. The assign form also swaps Op with Funct,
# has AND for OR, and lists the wrong instructions for nPC_Op and ALUSrc.
format: 1
extends: case-decoder

control:
  cells:
    beq: { ALUOp: 00 }
  case:
    000100: 0 Zero 0 xx xx xx 00 0 0
  forms:
    assign:
      equations: |
        addu = r & Op[5] & ~Op[4] & ~Op[3] & ~Op[2] & ~Op[1] & Op[0];
        subu = r & Op[5] & ~Op[4] & ~Op[3] & ~Op[2] & Op[1] & Op[0];
        jr = r & ~Op[5] & ~Op[4] & Op[3] & ~Op[2] & ~Op[1] & ~Op[0];
        ori = ~Funct[5] & ~Funct[4] & Funct[3] & Funct[2] & ~Funct[1] & Funct[0];
        lw = Funct[5] & ~Funct[4] & ~Funct[3] & ~Funct[2] & Funct[1] & Funct[0];
        sw = Funct[5] & ~Funct[4] & Funct[3] & ~Funct[2] & Funct[1] & Funct[0];
        beq = ~Funct[5] & ~Funct[4] & ~Funct[3] & Funct[2] & ~Funct[1] & ~Funct[0];
        lui = ~Funct[5] & ~Funct[4] & Funct[3] & Funct[2] & Funct[1] & Funct[0];
        jal = ~Funct[5] & ~Funct[4] & ~Funct[3] & ~Funct[2] & Funct[1] & Funct[0];
        nPC_Op = {jr & lui, jr & Zero};
        RegWrite = addu & subu & ori & lw & lui & jal;
        RegDst = {jal, addu & subu};
        ALUOp = {ori & lui, subu};
        ALUSrc = ori & lw & sw & beq;
    macros:
      case:
        BEQ_OP: 0 Zero 0 xx xx xx 00 0 0
