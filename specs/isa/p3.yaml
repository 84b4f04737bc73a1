# A first CPU in Logisim.
format: 1
extends: mips
instructions: add sub ori lw sw beq lui
