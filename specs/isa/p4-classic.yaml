# A single-cycle CPU with calls, up to 2021.
format: 1
extends: mips
requires: [reset]
instructions: addu subu ori lw sw beq lui jal jr
