# A pipeline with exceptions and interrupts, up to 2021.
format: 1
extends: p7
exclude: syscall
instructions: >
  addu subu xor nor sll srl sra sllv srlv srav addiu xori slti sltiu
  lbu lhu blez bgtz bltz bgez j jalr
