/**
 * The constructors of terms. Each folds constants and applies a few local identities. A width mismatch is a
 * bug in the caller and throws a RangeError, so front ends check users' widths first.
 */
import { bit, concat, constant, FALSE, isZero, read, sext, slice, TRUE, zext } from './bits.js';
import { allOnes, OPERATORS } from './operators.js';
import { type BinaryOp, type CompareOp, intern, type Term } from './term.js';

export * from './bits.js';

const COMMUTATIVE = new Set(['and', 'or', 'xor', 'add', 'mul', 'eq']);

function isOnes(term: Term): boolean {
  return term.op === 'const' && term.value === allOnes(term.width);
}

function areComplements(a: Term, b: Term): boolean {
  return (a.op === 'not' && a.args[0] === b) || (b.op === 'not' && b.args[0] === a);
}

function shiftByConstant(op: BinaryOp, term: Term, amount: bigint): Term {
  const { width } = term;
  const by = Number(amount < width ? amount : width);
  if (by === 0) return term;
  if (op === 'ashr') return sext(slice(term, width - 1, Math.min(by, width - 1)), width);
  if (by === width) return constant(width, 0);
  return op === 'shl'
    ? concat(slice(term, width - 1 - by, 0), constant(by, 0))
    : zext(slice(term, width - 1, by), width);
}

function equalsConstant(term: Term, known: Term): Term | undefined {
  if (term.width === 1) return known === TRUE ? term : not(term);
  const [first, second, third] = term.args;
  if (term.op === 'mux' && second.op === 'const' && third.op === 'const') {
    return mux(first, eq(second, known), eq(third, known));
  }
  if (term.op === 'concat') {
    const high = eq(first, slice(known, known.width - 1, second.width));
    const low = eq(second, slice(known, second.width - 1, 0));
    if (high.op === 'const' || low.op === 'const') return and(high, low);
  }
  return undefined;
}

/** A constant operand of a commutative operator is `b`. */
function identity(op: BinaryOp | CompareOp, a: Term, b: Term): Term | undefined {
  switch (op) {
    case 'and':
      if (a === b || isOnes(b)) return a;
      return isZero(b) || areComplements(a, b) ? constant(a.width, 0) : undefined;
    case 'or':
      if (a === b || isZero(b)) return a;
      return isOnes(b) || areComplements(a, b) ? constant(a.width, -1) : undefined;
    case 'xor':
      if (a === b) return constant(a.width, 0);
      if (isOnes(b)) return not(a);
      return isZero(b) ? a : undefined;
    case 'add':
      if (b.op === 'const' && a.op === 'add' && a.args[1].op === 'const') return add(a.args[0], add(a.args[1], b));
      return isZero(b) ? a : undefined;
    case 'sub':
      if (a === b) return constant(a.width, 0);
      return b.op === 'const' ? add(a, constant(a.width, -b.value)) : undefined;
    case 'mul':
      if (isZero(b)) return b;
      return b.op === 'const' && b.value === 1n ? a : undefined;
    case 'shl':
    case 'lshr':
    case 'ashr':
      return b.op === 'const' ? shiftByConstant(op, a, b.value) : undefined;
    case 'eq':
      if (a === b) return TRUE;
      return b.op === 'const' ? equalsConstant(a, b) : undefined;
    case 'ult':
      return a === b || isZero(b) ? FALSE : undefined;
    case 'slt':
      if (isZero(b)) return bit(a, a.width - 1);
      return a === b ? FALSE : undefined;
    default:
      return undefined;
  }
}

/** Any two-operand operator. Both operands have one width, also for shifts. */
export function binary(op: BinaryOp | CompareOp, a: Term, b: Term): Term {
  if (a.width !== b.width) throw new RangeError(`${op} of ${a.width} and ${b.width} bits`);
  const width = op === 'eq' || op === 'ult' || op === 'slt' ? 1 : a.width;
  if (a.op === 'const') {
    if (b.op === 'const') return constant(width, OPERATORS[op](a.value, b.value, a.width));
    if (COMMUTATIVE.has(op)) return binary(op, b, a);
  }
  return identity(op, a, b) ?? intern(op, width, [a, b]);
}

export function not(term: Term): Term {
  if (term.op === 'const') return constant(term.width, ~term.value);
  return term.op === 'not' ? term.args[0] : intern('not', term.width, [term]);
}

export function mux(condition: Term, then: Term, otherwise: Term): Term {
  if (condition.width !== 1 || then.width !== otherwise.width) {
    throw new RangeError(`mux of ${condition.width}, ${then.width} and ${otherwise.width} bits`);
  }
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (condition.op === 'not') return mux(condition.args[0], otherwise, then);
  if (then.op === 'mux' && then.args[0] === condition) return mux(condition, then.args[1], otherwise);
  if (otherwise.op === 'mux' && otherwise.args[0] === condition) return mux(condition, then, otherwise.args[2]);
  if (then === TRUE) return or(condition, otherwise);
  if (then === FALSE) return and(not(condition), otherwise);
  if (otherwise === TRUE) return or(not(condition), then);
  if (otherwise === FALSE) return and(condition, then);
  return intern('mux', then.width, [condition, then, otherwise]);
}

/** A number stands for a constant as wide as the other operand. */
type Operand = Term | number | bigint;

function operator(op: BinaryOp | CompareOp): (a: Term, b: Operand) => Term {
  return (a, b) => binary(op, a, typeof b === 'object' ? b : constant(a.width, b));
}

export const and = operator('and');
export const or = operator('or');
export const xor = operator('xor');
export const add = operator('add');
export const sub = operator('sub');
export const eq = operator('eq');
export const ult = operator('ult');
export const slt = operator('slt');

export function ne(a: Term, b: Operand): Term {
  return not(eq(a, b));
}

export function implies(premise: Term, conclusion: Term): Term {
  return or(not(premise), conclusion);
}

export function all(conditions: readonly Term[]): Term {
  return conditions.reduce((a, b) => and(a, b), TRUE);
}

export function any(conditions: readonly Term[]): Term {
  return conditions.reduce((a, b) => or(a, b), FALSE);
}

export function parity(term: Term): Term {
  return Array.from({ length: term.width }, (_, index) => bit(term, index)).reduce((a, b) => xor(a, b));
}

/** A shift by an unsigned amount of any width. */
export function shift(op: 'shl' | 'lshr' | 'ashr', term: Term, amount: Term): Term {
  const { width } = term;
  if (amount.width <= width) return binary(op, term, zext(amount, width));
  const tooFar = ne(slice(amount, amount.width - 1, width), 0);
  return binary(op, term, mux(tooFar, constant(width, -1), slice(amount, width - 1, 0)));
}

/** The value of the first case whose condition holds. */
export function firstOf(cases: readonly (readonly [condition: Term, value: Term])[], otherwise: Term): Term {
  return cases.reduceRight((rest, [condition, value]) => mux(condition, value, rest), otherwise);
}

/** The operator of `term` applied to other operands of the same widths. */
export function rebuild(term: Term, args: readonly Term[]): Term {
  switch (term.op) {
    case 'const':
    case 'var':
      return term;
    case 'read':
      return read(term.name, args[0], term.width);
    case 'not':
      return not(args[0]);
    case 'sext':
      return sext(args[0], term.width);
    case 'slice':
      return slice(args[0], term.low + term.width - 1, term.low);
    case 'concat':
      return concat(args[0], args[1]);
    case 'mux':
      return mux(args[0], args[1], args[2]);
    default:
      return binary(term.op, args[0], args[1]);
  }
}
