# RV32I with multiplication and division.
format: 1
extends: rv32i
instructions: mul mulh mulhsu mulhu div divu rem remu
