# A pipeline with multiply, divide and byte access, up to 2021.
format: 1
extends: p6
requires: [reset]
instructions: >
  addu subu xor nor sll srl sra sllv srlv srav addiu xori slti sltiu
  lbu lhu blez bgtz bltz bgez j jalr
