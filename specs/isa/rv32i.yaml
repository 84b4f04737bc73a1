# The RV32I base instruction set, but for ecall and ebreak.
format: 1
extends: riscv
instructions: >
  add sub sll slt sltu xor srl sra or and addi slti sltiu xori ori andi slli srli srai lui auipc
  lb lh lw lbu lhu sb sh sw beq bne blt bge bltu bgeu jal jalr fence
