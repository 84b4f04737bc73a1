/** The slips that a designer could make in one operator. */
import { binary, concat, constant, isZero, mux, not, rebuild, sext, slice, xor, zext } from '../../core/model/build.js';
import type { BinaryOp, CompareOp, Op, Term } from '../../core/model/term.js';

export type MutationKind =
  | 'control-cell'
  | 'stall'
  | 'bypass'
  | 'condition'
  | 'swapped-signal'
  | 'stuck-bit'
  | 'signedness'
  | 'operator'
  | 'constant';

export interface Edit {
  kind: MutationKind;
  /** What takes the place of the term. */
  replacement: Term;
}

const OTHER_SIGNEDNESS: Partial<Record<Op, BinaryOp | CompareOp>> = {
  slt: 'ult',
  ult: 'slt',
  ashr: 'lshr',
  lshr: 'ashr',
  sdiv: 'udiv',
  udiv: 'sdiv',
  srem: 'urem',
  urem: 'srem',
};
const OTHER_OPERATOR: Partial<Record<Op, BinaryOp>> = {
  add: 'sub',
  sub: 'add',
  and: 'or',
  or: 'xor',
  xor: 'or',
  mul: 'add',
  shl: 'lshr',
};
const ORDERED = new Set<Op>(['sub', 'ult', 'slt', 'udiv', 'sdiv', 'urem', 'srem', 'shl', 'lshr', 'ashr']);
const FLIPPED_WHOLE = 6;

function edits(kind: MutationKind, ...replacements: Term[]): Edit[] {
  return replacements.map((replacement) => ({ kind, replacement }));
}

/** A constant with one bit wrong: any bit of a narrow one, else its lowest or its highest set bit. */
export function flips({ width, value }: Term): Term[] {
  const highest = value.toString(2).length - 1;
  const bits = width <= FLIPPED_WHOLE ? Array.from({ length: width }, (_, i) => i) : [...new Set([0, highest])];
  return bits.map((index) => xor(constant(width, value), 1n << BigInt(index)));
}

function wrongConditions(term: Term): Edit[] {
  const [a, b, c] = term.args;
  if (term.op === 'mux') return [...edits('condition', b, c), ...edits('swapped-signal', mux(a, c, b))];
  if (term.width > 1) return [];
  if (term.op === 'and' || term.op === 'or') return edits('condition', a, b);
  if (term.op === 'ult' || term.op === 'slt') return edits('condition', not(binary(term.op, b, a)));
  return term.op === 'not' ? edits('condition', a) : [];
}

function wrongSignedness(term: Term): Edit[] {
  const [a, b] = term.args;
  const other = OTHER_SIGNEDNESS[term.op];
  if (other) return edits('signedness', binary(other, a, b));
  if (term.op === 'sext') return edits('signedness', zext(a, term.width));
  return term.op === 'concat' && isZero(a) ? edits('signedness', sext(b, term.width)) : [];
}

function wrongWiring(term: Term): Edit[] {
  const { op, args, low, width } = term;
  if (ORDERED.has(op)) return edits('swapped-signal', rebuild(term, args.toReversed()));
  if (op === 'concat') return edits('swapped-signal', concat(args[1], args[0]));
  if (op !== 'slice') return [];
  // The neighbouring field, as rt is to rs, or the same one off by a bit.
  const lows = [low - width, low + width, low + 1].filter((other) => other >= 0 && other + width <= args[0].width);
  return edits('swapped-signal', ...lows.map((other) => slice(args[0], other + width - 1, other)));
}

function wrongConstants(term: Term): Edit[] {
  return term.args.flatMap((arg, i) => {
    const isPadding = term.op === 'concat' && isZero(arg);
    if (arg.op !== 'const' || isPadding) return [];
    return edits('constant', ...flips(arg).map((flipped) => rebuild(term, term.args.with(i, flipped))));
  });
}

export function editsOf(term: Term): Edit[] {
  // The lines of a decoder exclude each other, so `^` for `|` would mostly change nothing.
  const other = term.op === 'or' && term.width === 1 ? 'and' : OTHER_OPERATOR[term.op];
  return [
    ...wrongConditions(term),
    ...wrongSignedness(term),
    ...wrongWiring(term),
    ...wrongConstants(term),
    ...(other ? edits('operator', binary(other, term.args[0], term.args[1])) : []),
  ];
}
