/** Checks an expression's names and widths, and turns it into a term. */
import { type Position, reject } from '../input/diagnostic.js';
import { suggest } from '../input/suggest.js';
import * as term from '../model/build.js';
import type { Term } from '../model/term.js';
import { applyBinary, plainNumber, sharedSign, truth } from './binary.js';
import type { Expression, ExpressionOf } from './syntax.js';
import { MAX_WIDTH } from './tokens.js';
import { atWidth, bits, commonWidth, settle, sized, type Value } from './value.js';

/** What names mean where an expression stands. Each method returns undefined for a name that it does not know. */
export interface Scope {
  value(name: string, at: Position): Term | undefined;
  /** `name[index]` where `name` is a memory. */
  element?(name: string, index: Expression): Term | undefined;
  /** A function besides the built-in ones. */
  call?(name: string, args: Expression[], at: Position): Term | undefined;
  /** Fresh bits for an `x` in a literal. Without it, `x` is an error. */
  unknown?(width: number, at: Position): Term;
  /** The names to suggest for a misspelt one. */
  names(): Iterable<string>;
}

const FUNCTIONS = ['sext', 'zext', 'signed', 'unsigned', 'countones'];

function literal({ width, value, unknown, at }: ExpressionOf<'literal'>, scope: Scope): Value {
  if (width === undefined) return plainNumber(value, at);
  if (unknown === 0n) return sized(term.constant(width, value));
  const free = scope.unknown?.(width, at) ?? reject(at, 'x has no meaning here', 'write 0 or 1');
  return sized(term.or(term.and(free, unknown), value));
}

function countOnes(operand: Term, width: number): Term {
  const ones = Array.from({ length: operand.width }, (_, index) => term.zext(term.bit(operand, index), width));
  return ones.reduce((sum, one) => term.add(sum, one));
}

function call({ name, args, at }: ExpressionOf<'call'>, scope: Scope): Value {
  const builtin = name.replace(/^\$/, '');
  if (!FUNCTIONS.includes(builtin)) {
    return sized(scope.call?.(name, args, at) ?? reject(at, `no function "${name}"`, suggest(name, FUNCTIONS)));
  }
  const extendsBits = builtin === 'sext' || builtin === 'zext';
  if (args.length < 1 || args.length > (extendsBits ? 2 : 1)) {
    const usage = `${builtin}(value)${extendsBits ? ` or ${builtin}(value, width)` : ''}`;
    reject(at, `${builtin} cannot take ${args.length} arguments`, `write ${usage}`);
  }
  const operand = evaluate(args[0], scope);
  if (builtin === 'countones') return { build: (width) => countOnes(settle(operand), width) };
  if (!extendsBits) return { ...operand, number: undefined, signed: builtin === 'signed' };
  const narrow = withWidth(operand, args[0].at);
  const build = (width: number): Term => {
    if (width >= narrow.width) return term.resize(narrow, width, builtin === 'sext');
    return reject(at, `cannot extend ${bits(narrow.width)} to ${width}`, `take its low bits with [${width - 1}:0]`);
  };
  return args[1] ? sized(build(elaborateNumber(args[1], scope, 1, MAX_WIDTH))) : { signed: false, build };
}

function unary({ operator, operand, at }: ExpressionOf<'unary'>, scope: Scope): Value {
  const value = evaluate(operand, scope);
  if (operator === '+') return value;
  if (operator === '-') return applyBinary('-', plainNumber(0n, at), value, at);
  if (operator === '~') return { ...value, number: undefined, build: (width) => term.not(value.build(width)) };
  if (operator === '!') return sized(term.not(truth(value)));
  const whole = settle(value);
  const reduced = operator.endsWith('^')
    ? term.parity(whole)
    : operator.endsWith('&')
      ? term.eq(whole, -1)
      : truth(value);
  return sized(operator.startsWith('~') ? term.not(reduced) : reduced);
}

/** A plain number is refused where its width would be a guess. */
function withWidth(value: Value, at: Position): Term {
  if (value.number === undefined) return settle(value);
  return reject(at, `${value.number} has no width`, `give it one, as in 2'b00 or 5'd31`);
}

function partAt(base: Term, start: Expression, width: number, scope: Scope): Term {
  const offset = evaluate(start, scope);
  if (offset.number === undefined) return term.slice(term.shift('lshr', base, settle(offset)), width - 1, 0);
  const low = elaborateNumber(start, scope, 0, base.width - width);
  return term.slice(base, low + width - 1, low);
}

function select(expression: ExpressionOf<'index' | 'range' | 'part'>, scope: Scope): Term {
  if (expression.kind === 'index' && expression.base.kind === 'name') {
    const element = scope.element?.(expression.base.name, expression.index);
    if (element) return element;
  }
  const base = elaborate(expression.base, scope);
  if (expression.kind === 'index') return partAt(base, expression.index, 1, scope);
  if (expression.kind === 'part') {
    return partAt(base, expression.start, elaborateNumber(expression.width, scope, 1, base.width), scope);
  }
  const high = elaborateNumber(expression.high, scope, 0, base.width - 1);
  return term.slice(base, high, elaborateNumber(expression.low, scope, 0, high));
}

function join(parts: Term[], at: Position): Value {
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  if (width > MAX_WIDTH) reject(at, `this has ${width} bits`, `keep values within ${MAX_WIDTH} bits`);
  return sized(term.concat(...parts));
}

function evaluate(expression: Expression, scope: Scope): Value {
  const { at } = expression;
  switch (expression.kind) {
    case 'literal':
      return literal(expression, scope);
    case 'name': {
      const { name } = expression;
      return sized(scope.value(name, at) ?? reject(at, `nothing drives "${name}"`, suggest(name, scope.names())));
    }
    case 'call':
      return call(expression, scope);
    case 'unary':
      return unary(expression, scope);
    case 'binary':
      return applyBinary(expression.operator, evaluate(expression.left, scope), evaluate(expression.right, scope), at);
    case 'choice': {
      const condition = elaborateCondition(expression.condition, scope);
      const [a, b] = [evaluate(expression.whenTrue, scope), evaluate(expression.whenFalse, scope)];
      const build = (width: number): Term => term.mux(condition, a.build(width), b.build(width));
      return { width: commonWidth(a, b, at, 'the two choices'), signed: sharedSign(a, b), build };
    }
    case 'concat':
      return join(
        expression.parts.map((part) => withWidth(evaluate(part, scope), part.at)),
        at,
      );
    case 'repeat': {
      const count = elaborateNumber(expression.count, scope, 1, MAX_WIDTH);
      return join(Array<Term>(count).fill(elaborate(expression.part, scope)), at);
    }
    default:
      return sized(select(expression, scope));
  }
}

/** The expression at its own width, which is 32 if it has none. */
export function elaborate(expression: Expression, scope: Scope): Term {
  return settle(evaluate(expression, scope));
}

/** The expression at exactly `width` bits. `what` names the thing that it drives. */
export function elaborateTo(expression: Expression, scope: Scope, width: number, what: string): Term {
  return atWidth(evaluate(expression, scope), width, expression.at, what);
}

/** Alternatives, such as a multiplexer's inputs, at the one width that they share. */
export function elaborateAlike(expressions: Expression[], scope: Scope, what: string): Term[] {
  const values = expressions.map((expression) => evaluate(expression, scope));
  const { width } = settle(values.find((value) => value.width !== undefined) ?? values[0]);
  return values.map((value, index) => atWidth(value, width, expressions[index].at, what));
}

export function elaborateCondition(expression: Expression, scope: Scope): Term {
  return truth(evaluate(expression, scope));
}

export function elaborateNumber(expression: Expression, scope: Scope, min: number, max: number): number {
  const value = evaluate(expression, scope);
  const folded = value.number === undefined ? settle(value) : undefined;
  if (folded && folded.op !== 'const') reject(expression.at, 'this must be a constant', 'use value[start +: width]');
  const number = value.number ?? (folded as Term).value;
  if (number < min || number > max) reject(expression.at, `${number} is out of range`, `use from ${min} to ${max}`);
  return Number(number);
}
