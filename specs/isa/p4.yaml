# A single-cycle CPU with calls.
format: 1
extends: p3
requires: [reset, sizes]
instructions: jal jr
