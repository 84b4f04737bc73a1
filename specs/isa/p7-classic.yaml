# A pipeline with exceptions and interrupts, up to 2021.
format: 1
extends: p7
requires: [reset]
exclude: syscall
instructions: >
  addu subu xor nor sll srl sra sllv srlv srav addiu xori slti sltiu
  lbu lhu blez bgtz bltz bgez j jalr

procedures:
  # The interrupt generator came late in these years, and designs differ on loads from it.
  onLoad(address, bytes): |
    if (inGenerator(address)) unpredictable(a_load_from_the_interrupt_generator)
    if (!accessible(address, bytes)) raise(AdEL)
