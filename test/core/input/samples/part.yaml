# A controller in four forms, and a unit with a property.
format: 1
inputs: Op[5:0], Zero
control:
  outputs: Write, Kind[1:0]
  table: |
    Signal ori     lw      beq
    Op     001101  100011  000100
    Write  1       1       0
    Kind   01      1x      00
  cells:
    beq: { Write: Zero }
  equations: |
    Write = ori + lw + beq Zero
    Kind[1] = lw
    Kind[0] = ~lw & ori
  forms:
    listed:
      case:
        select: Op
        macros: { ORI: 001101 }
        ORI: 1 01
        100011: 1 10
        default: 0 00
    code: { verilog: control.v, module: control, ports: { op: Op } }
  use: table
units:
  EXT:
    inputs: In[15:0], Kind[1:0]
    signals:
      Out: { select: Kind, 0x: "zext(In, 32)", default: "{{16{In[15]}}, In}" }
    forms:
      drawn: { logisim: cpu.circ, circuit: EXT }
    properties:
      keeps the low half: { for: "n[3:0]", when: Kind != 0, then: "(Out >> n)[0] == (In >> n)[0]" }
