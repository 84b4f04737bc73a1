/**
 * Operators on more than 64 bits, written with narrower ones. Operands and results are concatenations and sign
 * extensions of narrow terms, so that any slice of at most 64 bits simplifies to a narrow term.
 */
import {
  add,
  all,
  and,
  binary,
  bit,
  concat,
  constant,
  eq,
  FALSE,
  mux,
  not,
  or,
  rebuild,
  shift,
  slice,
  TRUE,
  ult,
  zext,
} from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';

/** The 32-bit parts of a term, the lowest first. The last may be narrower. */
export function limbs(term: Term): Term[] {
  const count = Math.ceil(term.width / 32);
  return Array.from({ length: count }, (_, i) => slice(term, Math.min(term.width, 32 * i + 32) - 1, 32 * i));
}

export function joinLimbs(parts: Term[]): Term {
  return concat(...parts.toReversed());
}

function limbwise(a: Term, b: Term, combine: (a: Term, b: Term) => Term): Term[] {
  const others = limbs(b);
  return limbs(a).map((limb, i) => combine(limb, others[i]));
}

function choose(condition: Term, a: Term, b: Term): Term {
  return joinLimbs(limbwise(a, b, (x, y) => mux(condition, x, y)));
}

function invert(a: Term): Term {
  return joinLimbs(limbs(a).map(not));
}

function sum(a: Term, b: Term, carryIn = FALSE): Term {
  let carry = carryIn;
  const addLimbs = (x: Term, y: Term): Term => {
    const total = [x, y, carry].map((part) => zext(part, x.width + 1)).reduce((left, right) => add(left, right));
    carry = bit(total, x.width);
    return slice(total, x.width - 1, 0);
  };
  return joinLimbs(limbwise(a, b, addLimbs));
}

function difference(a: Term, b: Term): Term {
  return sum(a, invert(b), TRUE);
}

function sign(a: Term): Term {
  return bit(a, a.width - 1);
}

function negateIf(condition: Term, a: Term): Term {
  return choose(condition, difference(constant(a.width, 0), a), a);
}

function below(a: Term, b: Term): Term {
  const equal = limbwise(a, b, eq);
  return limbwise(a, b, ult).reduce((lower, here, i) => or(here, and(equal[i], lower)));
}

function flipSign(a: Term): Term {
  return concat(not(sign(a)), slice(a, a.width - 2, 0));
}

function product(a: Term, b: Term): Term {
  let total = constant(a.width, 0);
  for (const [i, x] of limbs(a).entries()) {
    for (const [j, y] of limbs(b).entries()) {
      const partial = zext(binary('mul', zext(x, 64), zext(y, 64)), a.width);
      total = sum(total, binary('shl', partial, constant(a.width, 32 * (i + j))));
    }
  }
  return total;
}

/** Long division, which by zero gives what SMT-LIB asks: all ones, and the dividend left over. */
function divide(a: Term, b: Term): { quotient: Term; remainder: Term } {
  const digits: Term[] = [];
  const divisor = zext(b, a.width + 1);
  let remainder = constant(a.width, 0);
  for (let i = a.width - 1; i >= 0; i--) {
    const part = concat(remainder, bit(a, i));
    const fits = not(below(part, divisor));
    digits.push(fits);
    remainder = slice(choose(fits, difference(part, divisor), part), a.width - 1, 0);
  }
  return { quotient: concat(...digits), remainder };
}

function barrelShift(op: 'shl' | 'lshr' | 'ashr', a: Term, amount: Term): Term {
  const stages = Math.ceil(Math.log2(a.width));
  const by = (term: Term, distance: number): Term => shift(op, term, constant(32, distance));
  let result = a;
  for (let i = 0; i < stages; i++) result = choose(bit(amount, i), by(result, 2 ** i), result);
  const inRange = all(limbs(slice(amount, amount.width - 1, stages)).map((limb) => eq(limb, 0)));
  return choose(inRange, result, by(a, a.width));
}

/** Like `rebuild`, but no operator in the result, beyond those that only move bits, takes more than 64 bits. */
export function rebuildNarrow(term: Term, args: Term[]): Term {
  if (args.every(({ width }) => width <= 64)) return rebuild(term, args);
  const [a, b, c] = args;
  const { op } = term;
  switch (op) {
    case 'not':
      return invert(a);
    case 'mux':
      return choose(a, b, c);
    case 'and':
    case 'or':
    case 'xor':
      return joinLimbs(limbwise(a, b, (x, y) => binary(op, x, y)));
    case 'add':
      return sum(a, b);
    case 'sub':
      return difference(a, b);
    case 'mul':
      return product(a, b);
    case 'udiv':
      return divide(a, b).quotient;
    case 'urem':
      return divide(a, b).remainder;
    case 'sdiv':
      return negateIf(binary('xor', sign(a), sign(b)), divide(negateIf(sign(a), a), negateIf(sign(b), b)).quotient);
    case 'srem':
      return negateIf(sign(a), divide(negateIf(sign(a), a), negateIf(sign(b), b)).remainder);
    case 'shl':
    case 'lshr':
    case 'ashr':
      return barrelShift(op, a, b);
    case 'eq':
      return all(limbwise(a, b, eq));
    case 'ult':
      return below(a, b);
    case 'slt':
      return below(flipSign(a), flipSign(b));
    default:
      return rebuild(term, args);
  }
}
