/** Turns a control table into minimal sums of products, and proves them equal to it. */

import { type Position, reject } from '../../core/input/diagnostic.js';
import { all, any, bit, concat, not, TRUE } from '../../core/model/build.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { DEFAULT_COLUMN } from '../../frontend/yaml/control/layout.js';
import { idleColumn, idleOpcode, opcodeOf } from '../../frontend/yaml/control/opcodes.js';
import { termOf } from '../../frontend/yaml/names.js';
import type { Controller, ControlTable, Form, Part, Port, Row } from '../../isa/design/structure.js';
import { type Cube, complement, minimalCover } from './cover.js';

const MAX_INPUTS = 30;

/** One bit that an equation may read: a bit of an opcode field, or a condition such as Zero. */
export interface Input {
  name: string;
  /** Absent for a one-bit signal. */
  index?: number;
  term: Term;
}

export interface Literal {
  input: Input;
  negated: boolean;
}

/** One bit of a signal, as a sum of products. */
export interface Sum {
  signal: Port;
  bit: number;
  products: Literal[][];
  /** False if the search was cut short, so that a shorter sum may exist. */
  exact: boolean;
}

export interface MinimizeOptions {
  /** Opcodes without a column may do anything, nop apart. Otherwise they do what the table says. */
  freeUndefined?: boolean;
  /** Take each x as 0, to see what the don't-cares are worth. */
  ignoreDontCares?: boolean;
}

function opcodeInputs({ fields }: Controller): Input[] {
  return fields.flatMap((field) => {
    const indices = Array.from({ length: field.width }, (_, i) => field.width - 1 - i);
    return indices.map((index) => ({
      name: field.name,
      index: field.width > 1 ? index : undefined,
      term: bit(termOf(field), index),
    }));
  });
}

/** Input `i` is bit `i` of a cube. */
function cubeOf(pattern: string): Cube {
  const bits = (wanted: string): number =>
    [...pattern].reduce((sum, digit, i) => sum + (wanted.includes(digit) ? 1 << i : 0), 0);
  return { mask: bits('01'), value: bits('1') };
}

/** A bit of a cell such as `Zero` or `~Less`, as an input of its own. */
function conditionOf(term: Term, text: string, prefix: string): Literal {
  const inner = term.op === 'not' ? term.args[0] : term;
  const whole = inner.op === 'slice' ? inner.args[0] : inner;
  if (whole.op !== 'var') return { input: { name: text, term }, negated: false };
  const input = { name: whole.name.slice(prefix.length), index: whole === inner ? undefined : inner.low, term: inner };
  return { input, negated: inner !== term };
}

/** The opcodes that go with each column, and those that go with none, for which `column` is undefined. */
function regionsOf(
  table: ControlTable,
  controller: Controller,
  { freeUndefined }: MinimizeOptions,
): { cubes: Cube[]; column?: number }[] {
  const listed = table.columns.flatMap(({ name }, column) => {
    return name === DEFAULT_COLUMN ? [] : { column, cubes: [cubeOf(opcodeOf(table, controller, column).join(''))] };
  });
  const taken = listed.flatMap(({ cubes }) => cubes);
  const nop = cubeOf(idleOpcode(controller).join(''));
  const rest = freeUndefined ? (idleColumn(table, controller) ? [] : [nop]) : complement(taken);
  const fallback = table.columns.findIndex(({ name }) => name === DEFAULT_COLUMN);
  return [...listed, { cubes: rest, column: fallback < 0 ? undefined : fallback }];
}

function minimizeBit(
  model: Model,
  controller: Controller,
  regions: ReturnType<typeof regionsOf>,
  row: Row,
  index: number,
  options: MinimizeOptions,
): Pick<Sum, 'products' | 'exact'> {
  const inputs = opcodeInputs(controller);
  const sets: Record<string, Cube[]> = { 0: [], 1: [], x: [] };
  for (const { cubes, column } of regions) {
    const cell = column === undefined ? undefined : row.cells[column];
    const term = cell && !cell.bits ? bit(model.wires.get(cell.wire as string)?.value as Term, index) : undefined;
    if (!cell || !term || term.op === 'const') {
      const digit = term ? String(term.value) : (cell?.bits?.[row.width - 1 - index] ?? '0');
      sets[digit === 'x' && options.ignoreDontCares ? '0' : digit].push(...cubes);
      continue;
    }
    const { input, negated } = conditionOf(
      term,
      `(${cell.text})${row.width > 1 ? `[${index}]` : ''}`,
      controller.prefix,
    );
    if (!inputs.some((known) => known.term === input.term)) inputs.push(input);
    const flag = 1 << inputs.findIndex((known) => known.term === input.term);
    sets[negated ? 0 : 1].push(...cubes.map(({ mask, value }) => ({ mask: mask | flag, value: value | flag })));
    sets[negated ? 1 : 0].push(...cubes.map(({ mask, value }) => ({ mask: mask | flag, value })));
  }
  if (inputs.length > MAX_INPUTS)
    reject(row.at, `${row.label} has more than ${MAX_INPUTS} inputs`, 'decode fewer bits');
  const { cubes, exact } = minimalCover(sets[1], sets[0]);
  const literals = ({ mask, value }: Cube): Literal[] =>
    inputs.flatMap((input, i) => ((mask >> i) & 1 ? { input, negated: ((value >> i) & 1) === 0 } : []));
  return { products: cubes.map(literals), exact };
}

/** Each bit of each signal of the table, the highest first. */
export function minimizeTable({ model }: Part, controller: Controller, options: MinimizeOptions = {}): Sum[] {
  const { table, signals } = controller;
  if (!table) return [];
  if (opcodeInputs(controller).length > MAX_INPUTS)
    reject(table.at, `this table decodes more than ${MAX_INPUTS} bits`, 'decode fewer');
  const regions = regionsOf(table, controller, options);
  return signals.flatMap((signal) => {
    const rows = table.rows.filter((row) => row.signal === signal.name);
    const sums = rows.flatMap((row) =>
      Array.from({ length: row.width }, (_, index) => {
        return { signal, bit: row.low + index, ...minimizeBit(model, controller, regions, row, index, options) };
      }),
    );
    return sums.sort((a, b) => b.bit - a.bit);
  });
}

export function countLiterals(sums: Sum[]): number {
  return sums.reduce((count, { products }) => count + products.flat().length, 0);
}

/** The sums as one more form of the controller. */
export function formOf(sums: Sum[], at: Position): Form {
  const product = (literals: Literal[]): Term =>
    all(literals.map(({ input, negated }) => (negated ? not(input.term) : input.term)));
  const signals = [...new Set(sums.map(({ signal }) => signal))];
  const values = signals.map((signal) => {
    const own = sums.filter((sum) => sum.signal === signal);
    return [signal.name, concat(...own.map(({ products }) => any(products.map(product))))] as const;
  });
  const sources = signals.map(({ name, width }) => ({ signal: name, low: 0, width, when: TRUE, at }));
  return { name: 'minimized', at, values: new Map(values), sources };
}
