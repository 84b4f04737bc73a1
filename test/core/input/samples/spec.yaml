# Uses every section of a spec but those of exceptions, which the bundled p7 has.
format: 1
extends: p4
exclude: jr
delaySlot: false
text: { base: 0x3000, words: 64 }
data: { base: 0, words: 32 }
latency: { multiply: 2, divide: 3 }
fields:
  amount: { bits: 10:6, kind: unsigned }
state:
  TALLY: { width: 8, mdu: false, ghost: false }
functions:
  twice(x): x + x
procedures:
  count: TALLY = TALLY + 1
instructions:
  - j movz
  - ones:
      syntax: rd, rs, amount
      match: { op: 111011, funct: 000001 }
      do: |
        let total = 32'b0
        for (i = 0 to 3) total = total + zext(GPR[rs][i], 32)
        if (amount != 0) GPR[rd] = twice(total) else GPR[rd] = Word[GPR[rs]]
      timing: { tuse: { rs: 1 }, tnew: 2 }
