# The CPUs of Harris and Harris, Digital Design and Computer Architecture, chapter 7.
format: 1
extends: mips
text: { base: 0, words: 64 }
instructions: add sub and or slt addi lw sw beq j
