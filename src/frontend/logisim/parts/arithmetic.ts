import {
  add,
  and,
  binary,
  bit,
  concat,
  constant,
  eq,
  isZero,
  mux,
  or,
  repeat,
  resize,
  slice,
  slt,
  sub,
  ult,
  xor,
  zext,
} from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import { anyBit, intersection, startsWithin, uniformBit, union, upwards, without } from '../mask.js';
import { choose, inverted, isFloating, known, ones, pulled, type Signal, validUnless } from '../signal.js';
import { type Io, input, type Library, output, type Part } from './part.js';

/** The result, and the carry or remainder that leaves at the bottom. */
type Operation = (a: Signal, b: Signal, carry: Signal, mode: Mode) => [Signal, Signal];

/** Logisim 2.7.1 has no such attribute. */
type Mode = '' | 'unsigned' | 'twosComplement';

/** The carry ripples upwards, so the lowest invalid bit spoils all above it, and decides how. */
const sum: Operation = (a, b, carry) => {
  const { width } = a.value;
  const invalid = union(a.invalid, b.invalid, repeat(carry.invalid, width));
  const isError = startsWithin(invalid, union(a.error, b.error, repeat(carry.error, width)));
  const total = (bits: number): Term => add(add(zext(a.value, bits), zext(b.value, bits)), zext(carry.value, bits));
  const spoilt = upwards(invalid);
  return [
    { value: total(width), invalid: spoilt, error: intersection(spoilt, repeat(isError, width)) },
    validUnless(bit(total(width + 1), width), anyBit(invalid), isError),
  ];
};

const difference: Operation = (a, b, borrow) => {
  const [result, carry] = sum(a, inverted(b), inverted(borrow), '');
  // The same value as a + ~b + 1, in the form that a spec has, so that proofs see the match at once.
  const value = sub(sub(a.value, b.value), zext(borrow.value, a.value.width));
  return [{ ...result, value }, inverted(carry)];
};

/** Logisim computes in Java's signed integers, which shows only in words of the full 32 bits. */
function isSigned({ value }: Signal): boolean {
  return value.width === 32;
}

const product: Operation = (a, b, carry, mode) => {
  const { width } = a.value;
  const invalid = union(a.invalid, b.invalid, carry.invalid);
  const error = union(a.error, b.error, carry.error);
  const total = (bits: number): Term => {
    const [x, y, z] = [a, b, carry].map(({ value }) => resize(value, bits, mode ? mode !== 'unsigned' : isSigned(a)));
    return add(binary('mul', x, y), z);
  };
  return [
    { value: total(width), invalid: upwards(invalid), error: upwards(error) },
    validUnless(slice(total(2 * width), 2 * width - 1, width), anyBit(invalid), anyBit(error)),
  ];
};

/** The sign of the lower word covers the upper one. A divisor of 0 counts as 1. */
function signedDivision(a: Term, b: Term, upper: Term): Term[] {
  const dividend = isZero(upper) ? a : or(concat(upper, constant(a.width, 0)), resize(a, 2 * a.width, true));
  const divisor = resize(mux(eq(b, 0), constant(b.width, 1), b), dividend.width, true);
  return [binary('sdiv', dividend, divisor), binary('srem', dividend, divisor)];
}

/** The divisor is unsigned, and counts as 1 if it is 0. A negative dividend rounds down. */
const quotient: Operation = (a, b, upper, mode) => {
  const { width } = a.value;
  const dividend = isZero(upper.value) ? a.value : concat(upper.value, a.value);
  const divisor = zext(mux(eq(b.value, 0), constant(width, 1), b.value), dividend.width);
  // For negative n, floor(n / d) is ~(~n / d).
  const flip = !mode && isSigned(a) ? repeat(bit(upper.value, 31), dividend.width) : constant(dividend.width, 0);
  const result = xor(binary('udiv', xor(dividend, flip), divisor), flip);
  const rest = add(xor(binary('urem', xor(dividend, flip), divisor), flip), and(divisor, flip));
  const invalid = anyBit(union(a.invalid, b.invalid, upper.invalid));
  const error = anyBit(union(a.error, b.error, upper.error));
  const [whole, remainder] = mode === 'twosComplement' ? signedDivision(a.value, b.value, upper.value) : [result, rest];
  return [validUnless(resize(whole, width), invalid, error), validUnless(resize(remainder, width), invalid, error)];
};

/** A carry input that floats counts as 0. */
function operator(attributes: Attributes, operation: Operation, carries: 'bit' | 'word'): Part {
  const width = attributes.width(8);
  const carryWidth = carries === 'bit' ? 1 : width;
  const results = (io: Io): [Signal, Signal] => {
    const [carry, none] = [io.get('carryIn'), known(carryWidth, 0)];
    return operation(
      io.get('a'),
      io.get('b'),
      carries === 'bit' ? pulled(carry, none) : choose(isFloating(carry), none, carry),
      attributes.choice('mode', ['', 'unsigned', 'twosComplement']),
    );
  };
  return {
    ports: [
      input('a', [-40, -10], width),
      input('b', [-40, 10], width),
      input('carryIn', [-20, -20], carryWidth),
      output('out', [0, 0], width, (io) => results(io)[0]),
      output('carry', [-20, 20], carryWidth, (io) => results(io)[1]),
    ],
  };
}

/** An invalid bit spreads up to the lowest 1. The bits above that are only inverted. */
function negation(signal: Signal): Signal {
  const value = ones(signal);
  const borrowing = xor(value, sub(value, 1));
  const spread = (mask: Term): Term =>
    mask === signal.invalid && uniformBit(mask) ? mask : union(mask, and(upwards(and(mask, borrowing)), borrowing));
  return { value: sub(constant(value.width, 0), value), invalid: spread(signal.invalid), error: spread(signal.error) };
}

function negator(attributes: Attributes): Part {
  const width = attributes.width(8);
  return { ports: [input('in', [-40, 0], width), output('out', [0, 0], width, (io) => negation(io.get('in')))] };
}

/** The highest bit that is invalid or differs decides. */
function comparison(io: Io, relation: (a: Term, b: Term) => Term): Signal {
  const [a, b] = [io.get('a'), io.get('b')];
  const [invalid, error] = [union(a.invalid, b.invalid), union(a.error, b.error)];
  const deciding = or(xor(a.value, b.value), invalid);
  const decides = (mask: Term): Term => uniformBit(mask) ?? ult(without(deciding, mask), mask);
  return validUnless(relation(a.value, b.value), decides(invalid), decides(error));
}

function comparator(attributes: Attributes): Part {
  const width = attributes.width(8);
  const less = attributes.choice('mode', ['twosComplement', 'unsigned']) === 'unsigned' ? ult : slt;
  return {
    ports: [
      input('a', [-40, -10], width),
      input('b', [-40, 10], width),
      output('greater', [0, -10], 1, (io) => comparison(io, (a, b) => less(b, a))),
      output('equal', [0, 0], 1, (io) => comparison(io, eq)),
      output('less', [0, 10], 1, (io) => comparison(io, less)),
    ],
  };
}

export const ARITHMETIC: Library = {
  Adder: (attributes) => operator(attributes, sum, 'bit'),
  Subtractor: (attributes) => operator(attributes, difference, 'bit'),
  Multiplier: (attributes) => operator(attributes, product, 'word'),
  Divider: (attributes) => operator(attributes, quotient, 'word'),
  Negator: negator,
  Comparator: comparator,
};
