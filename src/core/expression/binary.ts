/** The two-operand operators of the expression language. */
import { type Position, reject } from '../input/diagnostic.js';
import { and, binary, constant, eq, ne, not, or, shift } from '../model/build.js';
import type { BinaryOp, Term } from '../model/term.js';
import { bits, commonWidth, settle, sized, type Value, WORD } from './value.js';

const ARITHMETIC: Record<string, [unsigned: BinaryOp, signed: BinaryOp]> = {
  '+': ['add', 'add'],
  '-': ['sub', 'sub'],
  '*': ['mul', 'mul'],
  '/': ['udiv', 'sdiv'],
  '%': ['urem', 'srem'],
  '&': ['and', 'and'],
  '|': ['or', 'or'],
  '^': ['xor', 'xor'],
};
const SHIFTS: Record<string, 'shl' | 'lshr' | 'ashr'> = { '<<': 'shl', '<<<': 'shl', '>>': 'lshr', '>>>': 'ashr' };
const ON_NUMBERS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
};

export function plainNumber(number: bigint, at: Position): Value {
  const build = (width: number): Term => {
    if (BigInt.asUintN(width, number) === number || BigInt.asIntN(width, number) === number) {
      return constant(width, number);
    }
    return reject(at, `${number} does not fit in ${bits(width)}`, `a plain number is decimal; binary is ${width}'b...`);
  };
  return { number, build };
}

/** Non-zero is true, as in Verilog. */
export function truth(value: Value): Term {
  return ne(settle(value), 0);
}

/** Verilog quietly turns a mixed operation unsigned, which is how signs get lost. Here it is an error. */
function isSigned(a: Value, b: Value, operator: string, at: Position): boolean {
  if (a.signed !== undefined && b.signed !== undefined && a.signed !== b.signed) {
    reject(at, `only one side of "${operator}" is signed`, 'put signed(...) around both sides or neither');
  }
  return a.signed ?? b.signed ?? false;
}

export function sharedSign(a: Value, b: Value): boolean | undefined {
  return (a.signed ?? b.signed) && (b.signed ?? a.signed);
}

function compare(operator: string, a: Value, b: Value, at: Position): Term {
  const width = commonWidth(a, b, at, `the sides of "${operator}"`) ?? WORD;
  const [left, right] = [a.build(width), b.build(width)];
  if (operator.startsWith('==')) return eq(left, right);
  if (operator.startsWith('!=')) return ne(left, right);
  const less = isSigned(a, b, operator, at) ? 'slt' : 'ult';
  const strict = operator === '<' || operator === '>=' ? binary(less, left, right) : binary(less, right, left);
  return operator.endsWith('=') ? not(strict) : strict;
}

export function applyBinary(operator: string, a: Value, b: Value, at: Position): Value {
  if (operator === '&&') return sized(and(truth(a), truth(b)));
  if (operator === '||') return sized(or(truth(a), truth(b)));
  if (operator in SHIFTS) {
    const amount = settle(b);
    return { width: a.width, signed: a.signed, build: (width) => shift(SHIFTS[operator], a.build(width), amount) };
  }
  if (operator === '~^' || operator === '^~') {
    const different = applyBinary('^', a, b, at);
    return { ...different, build: (width) => not(different.build(width)) };
  }
  if (!(operator in ARITHMETIC)) return sized(compare(operator, a, b, at));
  if (a.number !== undefined && b.number !== undefined && operator in ON_NUMBERS) {
    return plainNumber(ON_NUMBERS[operator](a.number, b.number), at);
  }
  const [unsigned, signed] = ARITHMETIC[operator];
  const op = unsigned !== signed && isSigned(a, b, operator, at) ? signed : unsigned;
  return {
    width: commonWidth(a, b, at, `the sides of "${operator}"`),
    signed: sharedSign(a, b),
    build: (width) => binary(op, a.build(width), b.build(width)),
  };
}
