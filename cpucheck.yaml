# The gate of this repository: the correct designs pass, and the faulty ones still show their faults.
format: 1
seeds: [1, 2]
runs: 10000
time: 900
coverage: 100

designs:
  - minimal
  - case-decoder
  - equations
  - traced
  - flag-lines
  - extended
  - pipeline
  - examples/single-cycle
  - examples/single-cycle.circ
  - examples/five-stage
  - examples/exceptions

  - design: as-written/case-decoder
    known: [beq, { kind: controller }]
  - design: as-written/equations
    known: [lw, lh, jal, { instruction: beq, signal: ALUSrcB }]
  - design: as-written/extended
    proofs: none
    known: [ori]
  - design: as-written/pipeline
    proofs: none
    known: [jal, jalr]
  - design: examples/missing-bypass
    proofs: none
    known: [{ kind: divergence, reason: the bypass from M to the ALU's second operand is left out on purpose }]
