/** The model's operators in WebAssembly. A value sits in the low bits of its type, with zeros above. */
import { isZero } from '../../../core/model/build.js';
import { allOnes } from '../../../core/model/operators.js';
import type { Term } from '../../../core/model/term.js';
import { type Code, I32, I64, OP, type ValueType } from './code.js';

export function typeOf({ width }: Term): ValueType {
  return width <= 32 ? I32 : I64;
}

/** How many bits of its type a term leaves unused. */
function spare(term: Term): number {
  return (term.width <= 32 ? 32 : 64) - term.width;
}

/** An upper bound of a term's value that is cheap to see. */
function ceiling(term: Term): bigint {
  const [high, low] = term.args;
  const padded = term.op === 'concat' && isZero(high);
  return allOnes(padded ? low.width : term.width);
}

/** Whether `Operators.emit` pushes the operands of `term` more than once. */
export function repeatsOperands(term: Term): boolean {
  if (term.op === 'shl' || term.op === 'lshr' || term.op === 'ashr')
    return ceiling(term.args[1]) >= term.width + spare(term);
  return term.op === 'udiv' || term.op === 'urem' || term.op === 'sdiv' || term.op === 'srem';
}

export class Operators {
  constructor(
    private readonly code: Code,
    private readonly push: (operand: Term) => void,
  ) {}

  /** Leaves the value of `term` on the stack. Variables, reads and multiplexers are the caller's. */
  emit(term: Term): void {
    const { code, push } = this;
    const { op } = term;
    const [a, b] = term.args;
    const type = typeOf(term);
    switch (op) {
      case 'not':
        push(a);
        code.constant(allOnes(term.width), type).math('xor', type);
        break;
      case 'sext':
        this.signed(a, type);
        this.cut(term);
        break;
      case 'slice':
        push(a);
        if (term.low > 0) code.constant(term.low, typeOf(a)).math('lshr', typeOf(a));
        if (typeOf(a) !== type) code.op(OP.wrap);
        if (term.low + term.width < a.width) this.cut(term);
        break;
      case 'concat':
        this.concat(a, b, type);
        break;
      case 'and':
      case 'or':
      case 'xor':
      case 'eq':
      case 'ult':
        push(a);
        push(b);
        code.math(op, typeOf(a));
        break;
      case 'slt':
        this.signed(a);
        this.signed(b);
        code.math(op, typeOf(a));
        break;
      case 'add':
      case 'sub':
      case 'mul':
        push(a);
        push(b);
        code.math(op, type);
        this.cut(term);
        break;
      case 'shl':
      case 'lshr':
      case 'ashr':
        this.shift(op, term);
        break;
      case 'udiv':
      case 'urem':
      case 'sdiv':
      case 'srem':
        this.divide(op, term);
        break;
      default:
        throw new RangeError(`${op} is not an operator`);
    }
  }

  /** Clears the bits above the width of `term`. */
  private cut(term: Term): void {
    if (spare(term) > 0) this.code.constant(allOnes(term.width), typeOf(term)).math('and', typeOf(term));
  }

  private unsigned(term: Term, type: ValueType): void {
    this.push(term);
    if (typeOf(term) !== type) this.code.op(OP.extend);
  }

  private signed(term: Term, type = typeOf(term)): void {
    this.unsigned(term, type);
    const above = (type === I32 ? 32 : 64) - term.width;
    if (above > 0) this.code.constant(above, type).math('shl', type).constant(above, type).math('ashr', type);
  }

  private concat(high: Term, low: Term, type: ValueType): void {
    if (isZero(high)) {
      this.unsigned(low, type);
      return;
    }
    this.unsigned(high, type);
    this.code.constant(low.width, type).math('shl', type);
    if (isZero(low)) return;
    this.unsigned(low, type);
    this.code.math('or', type);
  }

  /** WebAssembly takes the amount modulo the type's size, where the model shifts everything out. */
  private shift(op: 'shl' | 'lshr' | 'ashr', term: Term): void {
    const { code, push } = this;
    const [value, amount] = term.args;
    const type = typeOf(term);
    const unlessTooFar = (otherwise: number): void => {
      if (!repeatsOperands(term)) return;
      code.constant(otherwise, type);
      push(amount);
      code.constant(term.width, type).math('ult', type).op(OP.select);
    };
    if (op === 'ashr') this.signed(value);
    else push(value);
    push(amount);
    if (op === 'ashr') unlessTooFar(term.width - 1);
    code.math(op, type);
    if (op !== 'ashr') unlessTooFar(0);
    if (op !== 'lshr') this.cut(term);
  }

  /** WebAssembly traps on a zero divisor, and on the least number divided by -1. */
  private divide(op: 'udiv' | 'urem' | 'sdiv' | 'srem', term: Term): void {
    const { code } = this;
    const [a, b] = term.args;
    const type = typeOf(term);
    const push = op === 'sdiv' || op === 'srem' ? (operand: Term) => this.signed(operand) : this.push;
    const ifDivisorIs = (value: number): void => {
      push(b);
      code.constant(value, type).math('eq', type).op(OP.if, type);
    };
    ifDivisorIs(0);
    if (op === 'urem' || op === 'srem') push(a);
    else if (op === 'udiv') code.constant(-1, type);
    else {
      code.constant(1, type).constant(-1, type);
      push(a);
      code.constant(0, type).math('slt', type).op(OP.select);
    }
    code.op(OP.else);
    if (op === 'sdiv') {
      ifDivisorIs(-1);
      code.constant(0, type);
      push(a);
      code.math('sub', type).op(OP.else);
    }
    push(a);
    push(b);
    code.math(op, type).op(OP.end);
    if (op === 'sdiv') code.op(OP.end);
    this.cut(term);
  }
}
