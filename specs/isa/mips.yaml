# The MIPS32 integer instructions. A profile extends this file and names those that its CPU has.
format: 1
delaySlot: false

fields:
  op: { bits: 31:26 }
  rs: { bits: 25:21, kind: register }
  rt: { bits: 20:16, kind: register }
  rd: { bits: 15:11, kind: register }
  cp0: { bits: 15:11, kind: index }
  shamt: { bits: 10:6, kind: unsigned }
  funct: { bits: 5:0 }
  imm: { bits: 15:0, kind: signed }
  uimm: { bits: 15:0, kind: unsigned }
  offset: { bits: 15:0, kind: signed }
  label: { bits: 15:0, kind: relative }
  target: { bits: 25:0, kind: absolute }

registers: >
  zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7
  s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp/s8 ra

state:
  HI: { width: 32, mdu: true }
  LO: { width: 32, mdu: true }
  # Moving a value into one half of a result that nothing has read yet leaves the other half unpredictable.
  unread: { width: 1, ghost: true }
  lostHI: { width: 1, ghost: true, withoutReset: 1 }
  lostLO: { width: 1, ghost: true, withoutReset: 1 }

text: { base: 0x3000, words: 4096 }
data: { base: 0, words: 3072 }
latency: { multiply: 5, divide: 10 }

functions:
  address: GPR[rs] + sext(offset)
  branchTarget: PC + 4 + (sext(label) << 2)
  jumpTarget: "{(PC + 4)[31:28], target, 2'b00}"
  link: "(PC + (delaySlot ? 8 : 4)) >> linkShift"
  product: sext(GPR[rs], 64) * sext(GPR[rt], 64)
  unsignedProduct: zext(GPR[rs], 64) * zext(GPR[rt], 64)
  misaligned(address, bytes): (address & (bytes - 1)) != 0

procedures:
  # Sums wrap, unless the key `overflow` says otherwise. A profile with exceptions replaces this.
  onOverflow: overflow()
  # These two run before every access to Byte, Half or Word.
  onLoad(address, bytes): if (misaligned(address, bytes)) unpredictable(a_misaligned_load)
  onStore(address, bytes): if (misaligned(address, bytes)) unpredictable(a_misaligned_store)
  branchThrough(pointer): |
    if (linkShift != 0 && pointer[31:30] != 0) unpredictable(a_word_that_has_no_byte_address)
    branch(pointer << linkShift)
  setResult(result): |
    {HI, LO} = result
    {unread, lostHI, lostLO} = 3'b100
  accumulate(amount): |
    if (lostHI || lostLO) unpredictable(a_read_of_an_unpredictable_HI_or_LO)
    setResult({HI, LO} + amount)

instructions:
  nop:
    match: { op: 000000, funct: 000000 }
    do: ""
    specialCaseOf: sll

catalog:
  # Arithmetic and logic
  add:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100000 }
    do: |
      GPR[rd] = GPR[rs] + GPR[rt]
      let exact = sext(GPR[rs], 33) + sext(GPR[rt], 33)
      if (exact[32] != exact[31]) onOverflow()
  addu:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100001 }
    do: GPR[rd] = GPR[rs] + GPR[rt]
  sub:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100010 }
    do: |
      GPR[rd] = GPR[rs] - GPR[rt]
      let exact = sext(GPR[rs], 33) - sext(GPR[rt], 33)
      if (exact[32] != exact[31]) onOverflow()
  subu:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100011 }
    do: GPR[rd] = GPR[rs] - GPR[rt]
  and:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100100 }
    do: GPR[rd] = GPR[rs] & GPR[rt]
  or:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100101 }
    do: GPR[rd] = GPR[rs] | GPR[rt]
  xor:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100110 }
    do: GPR[rd] = GPR[rs] ^ GPR[rt]
  nor:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 100111 }
    do: GPR[rd] = ~(GPR[rs] | GPR[rt])
  slt:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 101010 }
    do: GPR[rd] = zext(signed(GPR[rs]) < signed(GPR[rt]))
  sltu:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 101011 }
    do: GPR[rd] = zext(GPR[rs] < GPR[rt])
  movz:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 001010 }
    do: if (GPR[rt] == 0) GPR[rd] = GPR[rs]
  movn:
    syntax: rd, rs, rt
    match: { op: 000000, funct: 001011 }
    do: if (GPR[rt] != 0) GPR[rd] = GPR[rs]

  # With an immediate
  addi:
    syntax: rt, rs, imm
    match: { op: 001000 }
    do: |
      GPR[rt] = GPR[rs] + sext(imm)
      let exact = sext(GPR[rs], 33) + sext(imm, 33)
      if (exact[32] != exact[31]) onOverflow()
  addiu:
    syntax: rt, rs, imm
    match: { op: 001001 }
    do: GPR[rt] = GPR[rs] + sext(imm)
  slti:
    syntax: rt, rs, imm
    match: { op: 001010 }
    do: GPR[rt] = zext(signed(GPR[rs]) < signed(sext(imm)))
  sltiu:
    syntax: rt, rs, imm
    match: { op: 001011 }
    do: GPR[rt] = zext(GPR[rs] < sext(imm))
  andi:
    syntax: rt, rs, uimm
    match: { op: 001100 }
    do: GPR[rt] = GPR[rs] & zext(uimm)
  ori:
    syntax: rt, rs, uimm
    match: { op: 001101 }
    do: GPR[rt] = GPR[rs] | zext(uimm)
  xori:
    syntax: rt, rs, uimm
    match: { op: 001110 }
    do: GPR[rt] = GPR[rs] ^ zext(uimm)
  lui:
    syntax: rt, uimm
    match: { op: 001111 }
    do: GPR[rt] = {uimm, 16'b0}

  # Shifts
  sll:
    syntax: rd, rt, shamt
    match: { op: 000000, funct: 000000 }
    do: GPR[rd] = GPR[rt] << shamt
  srl:
    syntax: rd, rt, shamt
    match: { op: 000000, funct: 000010 }
    do: GPR[rd] = GPR[rt] >> shamt
  sra:
    syntax: rd, rt, shamt
    match: { op: 000000, funct: 000011 }
    do: GPR[rd] = GPR[rt] >>> shamt
  sllv:
    syntax: rd, rt, rs
    match: { op: 000000, funct: 000100 }
    do: GPR[rd] = GPR[rt] << GPR[rs][4:0]
  srlv:
    syntax: rd, rt, rs
    match: { op: 000000, funct: 000110 }
    do: GPR[rd] = GPR[rt] >> GPR[rs][4:0]
  srav:
    syntax: rd, rt, rs
    match: { op: 000000, funct: 000111 }
    do: GPR[rd] = GPR[rt] >>> GPR[rs][4:0]

  # Loads and stores
  lb:
    syntax: rt, offset(rs)
    match: { op: 100000 }
    do: GPR[rt] = sext(Byte[address])
  lh:
    syntax: rt, offset(rs)
    match: { op: 100001 }
    do: GPR[rt] = sext(Half[address])
  lw:
    syntax: rt, offset(rs)
    match: { op: 100011 }
    do: GPR[rt] = Word[address]
  lbu:
    syntax: rt, offset(rs)
    match: { op: 100100 }
    do: GPR[rt] = zext(Byte[address])
  lhu:
    syntax: rt, offset(rs)
    match: { op: 100101 }
    do: GPR[rt] = zext(Half[address])
  sb:
    syntax: rt, offset(rs)
    match: { op: 101000 }
    do: Byte[address] = GPR[rt][7:0]
  sh:
    syntax: rt, offset(rs)
    match: { op: 101001 }
    do: Half[address] = GPR[rt][15:0]
  sw:
    syntax: rt, offset(rs)
    match: { op: 101011 }
    do: Word[address] = GPR[rt]

  # Branches and jumps
  beq:
    syntax: rs, rt, label
    match: { op: 000100 }
    do: if (GPR[rs] == GPR[rt]) branch(branchTarget)
  bne:
    syntax: rs, rt, label
    match: { op: 000101 }
    do: if (GPR[rs] != GPR[rt]) branch(branchTarget)
  blez:
    syntax: rs, label
    match: { op: 000110 }
    do: if (signed(GPR[rs]) <= 0) branch(branchTarget)
  bgtz:
    syntax: rs, label
    match: { op: 000111 }
    do: if (signed(GPR[rs]) > 0) branch(branchTarget)
  bltz:
    syntax: rs, label
    match: { op: 000001, rt: 00000 }
    do: if (signed(GPR[rs]) < 0) branch(branchTarget)
  bgez:
    syntax: rs, label
    match: { op: 000001, rt: 00001 }
    do: if (signed(GPR[rs]) >= 0) branch(branchTarget)
  bltzal:
    syntax: rs, label
    match: { op: 000001, rt: 10000 }
    do: |
      if (rs == 31) unpredictable(a_branch_on_its_own_link_register)
      GPR[31] = link
      if (signed(GPR[rs]) < 0) branch(branchTarget)
  bgezal:
    syntax: rs, label
    match: { op: 000001, rt: 10001 }
    do: |
      if (rs == 31) unpredictable(a_branch_on_its_own_link_register)
      GPR[31] = link
      if (signed(GPR[rs]) >= 0) branch(branchTarget)
  j:
    syntax: target
    match: { op: 000010 }
    do: branch(jumpTarget)
  jal:
    syntax: target
    match: { op: 000011 }
    do: |
      GPR[31] = link
      branch(jumpTarget)
  jr:
    syntax: rs
    match: { op: 000000, funct: 001000 }
    do: branchThrough(GPR[rs])
  jalr:
    syntax: rd, rs
    match: { op: 000000, funct: 001001 }
    do: |
      if (rd == rs) unpredictable(jalr_with_equal_registers)
      GPR[rd] = link
      branchThrough(GPR[rs])

  # Multiply and divide
  mult:
    syntax: rs, rt
    match: { op: 000000, funct: 011000 }
    do: setResult(product)
  multu:
    syntax: rs, rt
    match: { op: 000000, funct: 011001 }
    do: setResult(unsignedProduct)
  div:
    syntax: rs, rt
    match: { op: 000000, funct: 011010 }
    do: |
      if (GPR[rt] == 0) unpredictable(division_by_zero)
      else setResult({signed(GPR[rs]) % signed(GPR[rt]), signed(GPR[rs]) / signed(GPR[rt])})
  divu:
    syntax: rs, rt
    match: { op: 000000, funct: 011011 }
    do: |
      if (GPR[rt] == 0) unpredictable(division_by_zero)
      else setResult({GPR[rs] % GPR[rt], GPR[rs] / GPR[rt]})
  mfhi:
    syntax: rd
    match: { op: 000000, funct: 010000 }
    do: |
      if (lostHI) unpredictable(a_read_of_an_unpredictable_HI)
      GPR[rd] = HI
      unread = 0
  mthi:
    syntax: rs
    match: { op: 000000, funct: 010001 }
    do: |
      HI = GPR[rs]
      lostHI = 0
      if (unread) lostLO = 1
      unread = 0
  mflo:
    syntax: rd
    match: { op: 000000, funct: 010010 }
    do: |
      if (lostLO) unpredictable(a_read_of_an_unpredictable_LO)
      GPR[rd] = LO
      unread = 0
  mtlo:
    syntax: rs
    match: { op: 000000, funct: 010011 }
    do: |
      LO = GPR[rs]
      lostLO = 0
      if (unread) lostHI = 1
      unread = 0
  madd:
    syntax: rs, rt
    match: { op: 011100, funct: 000000 }
    do: accumulate(product)
  maddu:
    syntax: rs, rt
    match: { op: 011100, funct: 000001 }
    do: accumulate(unsignedProduct)
  msub:
    syntax: rs, rt
    match: { op: 011100, funct: 000100 }
    do: accumulate(-product)
  msubu:
    syntax: rs, rt
    match: { op: 011100, funct: 000101 }
    do: accumulate(-unsignedProduct)
  mul:
    syntax: rd, rs, rt
    match: { op: 011100, funct: 000010 }
    do: |
      GPR[rd] = product[31:0]
      {HI, LO} = product
      {unread, lostHI, lostLO} = 3'b011

  # Here only so that a design which has them loads under any profile. p7 gives them their meaning.
  mfc0:
    syntax: rt, cp0
    match: { op: 010000, rs: 00000 }
    do: unpredictable(mfc0_in_a_profile_without_exceptions)
  mtc0:
    syntax: rt, cp0
    match: { op: 010000, rs: 00100 }
    do: unpredictable(mtc0_in_a_profile_without_exceptions)
  eret:
    match: { op: 010000, rs: 10000, funct: 011000 }
    do: unpredictable(eret_in_a_profile_without_exceptions)
  syscall:
    match: { op: 000000, funct: 001100 }
    do: unpredictable(syscall_in_a_profile_without_exceptions)
