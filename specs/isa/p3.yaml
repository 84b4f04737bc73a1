# A first CPU in Logisim.
format: 1
extends: mips
requires: [reset]
instructions: add sub ori lw sw beq lui
