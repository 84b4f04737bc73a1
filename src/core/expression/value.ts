/** Values while their widths are being settled. */
import { type Position, reject } from '../input/diagnostic.js';
import type { Term } from '../model/term.js';

/** The width that a plain number or a bare `sext` takes when nothing around it has one. */
export const WORD = 32;

export interface Value {
  /** Absent while the surroundings decide. */
  width?: number;
  /** Set by `signed()`. Absent for a plain number, which goes with either kind. */
  signed?: boolean;
  /** The number itself, for plain numbers and arithmetic on them. */
  number?: bigint;
  /** The term at `width` bits. Callers pass the value's own width if it has one. */
  build(width: number): Term;
}

export function sized(term: Term, signed = false): Value {
  return { width: term.width, signed, build: () => term };
}

export function settle(value: Value): Term {
  return value.build(value.width ?? WORD);
}

export function bits(count: number): string {
  return count === 1 ? '1 bit' : `${count} bits`;
}

function widthRemedy(actual: number, wanted: number): string {
  if (actual < wanted) return 'widen it with zext(...) or sext(...)';
  return wanted === 1 ? 'pick a bit with [0], or compare it with 0' : `take its low bits with [${wanted - 1}:0]`;
}

export function atWidth(value: Value, width: number, at: Position, what: string): Term {
  if (value.width === undefined || value.width === width) return value.build(width);
  return reject(at, `${what} needs ${bits(width)}, but this has ${value.width}`, widthRemedy(value.width, width));
}

/** The width that two operands share, if either has one. */
export function commonWidth(a: Value, b: Value, at: Position, what: string): number | undefined {
  if (a.width === undefined || b.width === undefined || a.width === b.width) return a.width ?? b.width;
  return reject(at, `${what} have ${a.width} and ${b.width} bits`, 'widen the narrower with zext(...) or sext(...)');
}
