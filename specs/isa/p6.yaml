# A pipeline with multiply, divide and byte access.
format: 1
extends: p5
instructions: and or slt sltu addi andi lb lh sb sh mult multu div divu mfhi mflo mthi mtlo bne
