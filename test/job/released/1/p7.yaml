# A pipeline with coprocessor 0, precise exceptions, two timers and an external interrupt.
format: 1
extends: p6

state:
  IM: { width: 6 }
  EXL: { width: 1 }
  IE: { width: 1 }
  BD: { width: 1 }
  ExcCode: { width: 5 }
  EPC: { width: 32 }
  HWInt: { width: 6 }

devices:
  timer0: { kind: timer, base: 0x7f00, line: 0 }
  timer1: { kind: timer, base: 0x7f10, line: 1 }
  generator: { kind: external, base: 0x7f20, line: 2 }

functions:
  SR: "{16'b0, IM, 8'b0, EXL, IE}"
  Cause: "{BD, 15'b0, HWInt, 3'b0, ExcCode, 2'b0}"
  Int: 5'd0
  AdEL: 5'd4
  AdES: 5'd5
  Syscall: 5'd8
  RI: 5'd10
  Ov: 5'd12
  inTimer(a): (a >= 0x7f00 && a <= 0x7f0b) || (a >= 0x7f10 && a <= 0x7f1b)
  inGenerator(a): a >= 0x7f20 && a <= 0x7f23
  isCount(a): a == 0x7f08 || a == 0x7f18
  # An address whose sum overflows is always outside the map, so it needs no case of its own.
  accessible(a, bytes): "!misaligned(a, bytes) && (a <= 0x2fff || (inTimer(a) && bytes == 4) || inGenerator(a))"

procedures:
  onOverflow: raise(Ov)
  onLoad(address, bytes): if (!accessible(address, bytes)) raise(AdEL)
  onStore(address, bytes): if (!accessible(address, bytes) || isCount(address)) raise(AdES)

exceptions:
  handler: 0x4180
  fetch: if (PC[1:0] != 0 || PC < 0x3000 || PC > 0x6fff) raise(AdEL)
  decoded: op funct
  reserved: raise(RI)
  lines: HWInt
  interrupt: if (IE && !EXL && (IM & HWInt) != 0) raise(Int)
  entry: |
    if (EXL) unpredictable(an_exception_inside_the_handler)
    EXL = 1
    BD = inDelaySlot
    ExcCode = code
    EPC = inDelaySlot ? PC - 4 : PC

instructions:
  mfc0:
    syntax: rt, cp0
    match: { op: 010000, rs: 00000 }
    do: |
      if (cp0 < 12 || cp0 > 14) unpredictable(a_read_of_a_CP0_register_other_than_SR_Cause_and_EPC)
      GPR[rt] = cp0 == 12 ? SR : cp0 == 13 ? Cause : cp0 == 14 ? EPC : 0
    timing: { tnew: 2 }
  mtc0:
    syntax: rt, cp0
    match: { op: 010000, rs: 00100 }
    do: |
      if (cp0 == 12) {
        if (GPR[rt] & ~0xfc03) unpredictable(a_write_to_the_unused_bits_of_SR)
        {IM, EXL, IE} = {GPR[rt][15:10], GPR[rt][1:0]}
      } else if (cp0 == 14) EPC = GPR[rt]
      else unpredictable(a_write_to_a_CP0_register_other_than_SR_and_EPC)
    timing: { tuse: { rt: 2 } }
  eret:
    match: { op: 010000, rs: 10000, funct: 011000 }
    do: |
      EXL = 0
      resume(EPC)
  syscall:
    match: { op: 000000, funct: 001100 }
    do: raise(Syscall)
