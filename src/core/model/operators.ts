import type { BinaryOp, CompareOp } from './term.js';

export function allOnes(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

const signed = BigInt.asIntN;

/** What each two-operand operator gives on unsigned `width`-bit values, before the result is cut to its width. */
export const OPERATORS: Record<BinaryOp | CompareOp, (a: bigint, b: bigint, width: number) => bigint> = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  udiv: (a, b) => (b === 0n ? -1n : a / b),
  urem: (a, b) => (b === 0n ? a : a % b),
  sdiv: (a, b, width) => {
    if (b === 0n) return signed(width, a) < 0n ? 1n : -1n;
    return signed(width, a) / signed(width, b);
  },
  srem: (a, b, width) => (b === 0n ? a : signed(width, a) % signed(width, b)),
  shl: (a, b, width) => (b >= width ? 0n : a << b),
  lshr: (a, b, width) => (b >= width ? 0n : a >> b),
  ashr: (a, b, width) => signed(width, a) >> (b >= width ? BigInt(width) : b),
  eq: (a, b) => BigInt(a === b),
  ult: (a, b) => BigInt(a < b),
  slt: (a, b, width) => BigInt(signed(width, a) < signed(width, b)),
};
