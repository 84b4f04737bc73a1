/** A choice among many values by a small number: a `case` statement, or a tree of multiplexers. */
import { slice } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Layout } from '../layout.js';
import { OP, VOID } from './code.js';
import { typeOf } from './operators.js';
import { BRANCH, type Output, type Recipe } from './recipe.js';
import { FIELD_BITS, fieldOf, isComparison } from './support.js';

export interface Selection {
  index: Term;
  /** The value for each value of `index`. */
  choices: Term[];
}

/** A condition on some bits of a word. */
interface Test {
  source: Term;
  mask: number;
  holds(word: number): boolean;
}

/** With fewer multiplexers than this, conditional moves are as fast. */
export const MIN_MULTIPLEXERS = 4;
const MAX_TEST_DEPTH = 8;

function testOf(condition: Term, depth = 0): Test | undefined {
  const { op, args } = condition;
  if (op === 'slice' || isComparison(condition)) {
    const field = op === 'slice' ? condition : args[0];
    if (field.width > FIELD_BITS) return undefined;
    const { source, low } = fieldOf(field);
    const mask = ((1 << field.width) - 1) << low;
    const wanted = (op === 'slice' ? 1 : Number(args[1].value)) << low;
    return { source, mask, holds: (word) => (word & mask) === wanted };
  }
  if ((op !== 'or' && op !== 'and') || depth > MAX_TEST_DEPTH) return undefined;
  const a = testOf(args[0], depth + 1);
  const b = a && testOf(args[1], depth + 1);
  if (!a || !b || a.source !== b.source) return undefined;
  const holds = (word: number): boolean =>
    op === 'or' ? a.holds(word) || b.holds(word) : a.holds(word) && b.holds(word);
  return { source: a.source, mask: a.mask | b.mask, holds };
}

function span(mask: number): { high: number; low: number } {
  return { high: 31 - Math.clz32(mask), low: 31 - Math.clz32(mask & -mask) };
}

/** The multiplexers from `root` down that one narrow field steers, as one selection. */
export function fieldSelection(root: Term, isShared: (term: Term) => boolean): Selection | undefined {
  const source = testOf(root.args[0])?.source;
  const tests = new Map<Term, Test>();
  let mask = 0;
  const pending = [root];
  for (let term = pending.pop(); term; term = pending.pop()) {
    const test = term.op === 'mux' && (term === root || !isShared(term)) ? testOf(term.args[0]) : undefined;
    if (!test || test.source !== source) continue;
    const { high, low } = span(mask | test.mask);
    if (high - low >= FIELD_BITS) continue;
    mask |= test.mask;
    tests.set(term, test);
    pending.push(term.args[1], term.args[2]);
  }
  if (!source || tests.size < MIN_MULTIPLEXERS) return undefined;
  const { high, low } = span(mask);
  const choices = Array.from({ length: 2 << (high - low) }, (_, value) => {
    let term = root;
    for (let test = tests.get(term); test; test = tests.get(term)) term = term.args[test.holds(value << low) ? 1 : 2];
    return term;
  });
  return { index: slice(source, high, low), choices };
}

/**
 * Without branching, every choice is put somewhere in the heap, unless it is a cell and so already there, and a table
 * of their addresses is indexed. Values must have at most 32 bits.
 */
export function selectionRecipe({ index, choices }: Selection, layout: Layout): Recipe {
  const distinct = [...new Set(choices)];
  const cells = distinct.filter(({ op }) => op === 'var');
  const computed = distinct.filter(({ op }) => op !== 'var' && op !== 'const');

  const gather = ({ code, push }: Output): void => {
    const addressOf = (term: Term): number =>
      term.op === 'var' ? Number(term.name) : layout.addTable([Number(term.value)]);
    const addresses = new Map(distinct.map((term) => [term, addressOf(term)]));
    for (const term of computed) {
      code.int(0);
      push(term);
      code.access(OP.store, addresses.get(term) as number);
    }
    push(index);
    const table = layout.addTable(choices.map((term) => addresses.get(term) as number));
    code.int(2).math('shl').access(OP.load, table).access(OP.load, 0);
  };

  const jump = ({ code, push, enter }: Output): void => {
    code.op(OP.block, typeOf(distinct[0]));
    for (const _ of distinct) code.op(OP.block, VOID);
    push(index);
    code.op(OP.brTable, choices.length - 1, ...choices.map((term) => distinct.indexOf(term)));
    for (const [depth, term] of distinct.entries()) {
      code.op(OP.end);
      if (computed.includes(term)) enter(computed.indexOf(term));
      if (term.op === 'var') code.load(Number(term.name));
      else push(term);
      code.op(OP.br, distinct.length - 1 - depth);
    }
    code.op(OP.end);
  };

  return {
    operands: [index],
    cost: 3 + computed.length,
    reads: cells.map(({ name }) => Number(name)),
    emit: gather,
    choice: { arms: computed.map((term) => [term]), worth: 6 * BRANCH, emit: jump },
  };
}
