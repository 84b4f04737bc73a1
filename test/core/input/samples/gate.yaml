format: 1
seeds: [1, 2]
runs: 100
proofs: all
designs:
  - minimal
  - design: as-written/extended
    profile: p4-classic
    time: 20
    coverage: 90
    corpus: .
    proofs: { "*": bounded, ori: proved }
    known:
      - ori
      - { instruction: beq, signal: ALUOp, kind: divergence, reason: not mended yet }
