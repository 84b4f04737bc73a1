# A first CPU in Logisim, up to 2021: it starts at 0 and has 32-word memories.
format: 1
extends: mips
requires: [reset]
instructions: addu subu ori lw sw beq lui
text: { base: 0, words: 32 }
data: { base: 0, words: 32 }
