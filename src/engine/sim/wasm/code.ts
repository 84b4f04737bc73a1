/** The WebAssembly instructions that the simulator uses. */

export const I32 = 0x7f;
export const I64 = 0x7e;
export type ValueType = typeof I32 | typeof I64;
/** The type of a block that leaves nothing on the stack. */
export const VOID = 0x40;

export const OP = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  call: 0x10,
  callIndirect: 0x11,
  select: 0x1b,
  get: 0x20,
  set: 0x21,
  tee: 0x22,
  load: 0x28,
  load64: 0x29,
  loadByte: 0x2d,
  loadHalf: 0x2f,
  store: 0x36,
  store64: 0x37,
  storeByte: 0x3a,
  storeHalf: 0x3b,
  wrap: 0xa7,
  extend: 0xad,
} as const;

/** Opcodes for 32 and for 64 bits, under the model's names where it has them. */
const ARITHMETIC = {
  eqz: [0x45, 0x50],
  eq: [0x46, 0x51],
  ne: [0x47, 0x52],
  slt: [0x48, 0x53],
  ult: [0x49, 0x54],
  add: [0x6a, 0x7c],
  sub: [0x6b, 0x7d],
  mul: [0x6c, 0x7e],
  sdiv: [0x6d, 0x7f],
  udiv: [0x6e, 0x80],
  srem: [0x6f, 0x81],
  urem: [0x70, 0x82],
  and: [0x71, 0x83],
  or: [0x72, 0x84],
  xor: [0x73, 0x85],
  shl: [0x74, 0x86],
  ashr: [0x75, 0x87],
  lshr: [0x76, 0x88],
} as const;
export type Arithmetic = keyof typeof ARITHMETIC;

export function unsigned(value: number, bytes: number[] = []): number[] {
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

/** The body of a function whose parameters are all 32 bits wide. */
export class Code {
  private readonly bytes: number[] = [];
  private readonly locals: ValueType[] = [];

  constructor(readonly parameters: number) {}

  newLocal(type: ValueType): number {
    return this.parameters + this.locals.push(type) - 1;
  }

  /** An opcode and its unsigned immediates. */
  op(opcode: number, ...immediates: number[]): this {
    this.bytes.push(opcode);
    for (const immediate of immediates) unsigned(immediate, this.bytes);
    return this;
  }

  math(name: Arithmetic, type: ValueType = I32): this {
    this.bytes.push(ARITHMETIC[name][type === I32 ? 0 : 1]);
    return this;
  }

  /** A load or store at `offset` past the address on the stack. */
  access(opcode: number, offset: number): this {
    return this.op(opcode, 0, offset);
  }

  load(address: number, type: ValueType = I32): this {
    return this.int(0).access(type === I32 ? OP.load : OP.load64, address);
  }

  int(value: number): this {
    this.bytes.push(0x41);
    let rest = value | 0;
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    this.bytes.push(rest & 0x7f);
    return this;
  }

  constant(value: bigint | number, type: ValueType): this {
    if (type === I32) return this.int(Number(value));
    this.bytes.push(0x42);
    let rest = BigInt.asIntN(64, BigInt(value));
    for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) this.bytes.push(Number(rest & 0x7fn) | 0x80);
    this.bytes.push(Number(rest & 0x7fn));
    return this;
  }

  encode(): number[] {
    return unsigned(this.locals.length).concat(
      this.locals.flatMap((type) => [1, type]),
      this.bytes,
      OP.end,
    );
  }
}
