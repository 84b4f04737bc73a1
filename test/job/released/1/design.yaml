format: 1
extends: minimal
control:
  cells:
    lw: { MemtoReg: 0 }
