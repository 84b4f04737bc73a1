/** The plain recipe for each kind of term. */
import type { Op, Term } from '../../../core/model/term.js';
import { type Bank, type Layout, PAGE_BITS, type Paging } from '../layout.js';
import { lowBits } from '../unknowns.js';
import { OP, VOID } from './code.js';
import { HOST } from './module.js';
import { Operators, repeatsOperands, typeOf } from './operators.js';
import { BRANCH, type Output, type Recipe } from './recipe.js';

const COSTS: Partial<Record<Op, number>> = { eq: 2, ult: 2, slt: 2, slice: 2, sext: 2, concat: 2, mul: 3 };
const DIVISION = 40;

export function pushPresence({ code, push }: Output, { present }: Paging, address: Term): void {
  push(address);
  code.int(PAGE_BITS).math('lshr').access(OP.loadByte, present);
}

/** Has the page of `address` filled in, unless the value on the stack is true. */
export function faultUnless({ code, push }: Output, bank: Bank, address: Term): void {
  code.math('eqz').op(OP.if, VOID).int(bank.index);
  push(address);
  code.op(OP.call, HOST.fault).op(OP.end);
}

function pagedRead(bank: Bank, paging: Paging, address: Term): Recipe {
  const [from, count, base, step] = [0, 4, 8, 12].map((offset) => paging.formula + offset);
  const emit = (out: Output): void => {
    const { code, push } = out;
    push(address);
    code.load(from).math('sub');
    code.load(count).math('ult');
    pushPresence(out, paging, address);
    code.math('or');
    faultUnless(out, bank, address);
    // An absent page is not even looked at, or the operating system would have to supply it.
    push(address);
    pushPresence(out, paging, address);
    code.math('mul').int(2).math('shl').access(OP.load, bank.address);
    push(address);
    code.load(step).math('mul');
    code.load(base).math('add').int(lowBits(bank.width)).math('and');
    pushPresence(out, paging, address);
    code.op(OP.select);
  };
  return { operands: [address], cost: 16, repeats: true, reads: [bank], emit };
}

function memoryRead(bank: Bank, address: Term): Recipe {
  if (bank.paging) return pagedRead(bank, bank.paging, address);
  const emit = ({ code, push }: Output): void => {
    push(address);
    code.int(2).math('shl').access(OP.load, bank.address);
  };
  return { operands: [address], cost: 2, reads: [bank], emit };
}

export function multiplexer(condition: Term, then: Term, otherwise: Term): Recipe {
  const select = ({ code, push }: Output): void => {
    push(then);
    push(otherwise);
    push(condition);
    code.op(OP.select);
  };
  const branch = ({ code, push, enter }: Output): void => {
    push(condition);
    code.op(OP.if, typeOf(then));
    enter(0);
    push(then);
    code.op(OP.else);
    enter(1);
    push(otherwise);
    code.op(OP.end);
  };
  const choice = { arms: [[then], [otherwise]], worth: 2 * BRANCH, emit: branch };
  return { operands: [condition], cost: 2, emit: select, choice };
}

export function plainRecipe(term: Term, layout: Layout): Recipe {
  const { op, args } = term;
  if (op === 'var') {
    const address = Number(term.name);
    return { operands: args, cost: 1, reads: [address], emit: ({ code }) => code.load(address) };
  }
  if (op === 'read') return memoryRead(layout.banks[Number(term.name)], args[0]);
  if (op === 'mux') return multiplexer(args[0], args[1], args[2]);
  return {
    operands: args,
    cost: op.endsWith('div') || op.endsWith('rem') ? DIVISION : (COSTS[op] ?? 1),
    repeats: repeatsOperands(term),
    emit: ({ code, push }) => new Operators(code, push).emit(term),
  };
}
