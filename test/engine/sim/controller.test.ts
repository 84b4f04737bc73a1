import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  add,
  all,
  any,
  binary,
  bit,
  concat,
  constant,
  eq,
  firstOf,
  mux,
  not,
  slice,
  variable,
} from '../../../src/core/model/build.js';
import { emptyModel } from '../../../src/core/model/model.js';
import { compile } from '../../../src/engine/sim/simulator.js';
import { choices, meanings } from '../../support/terms.js';
import { COMPILATIONS, compileWith } from './support.js';

const word = variable('word', 32);
const data = Array.from({ length: 8 }, (_, i) => variable(`r${i}`, 32));
const [op, rt, funct] = [slice(word, 31, 26), slice(word, 20, 16), slice(word, 5, 0)];

function gates(field, value) {
  return all(Array.from({ length: field.width }, (_, i) => ((value >> i) & 1 ? bit(field, i) : not(bit(field, i)))));
}

function tree(index, leaves) {
  if (leaves.length === 1) return leaves[0];
  const half = leaves.length / 2;
  return mux(bit(index, Math.log2(half)), tree(index, leaves.slice(half)), tree(index, leaves.slice(0, half)));
}

/** The next values of `data` in a machine with a decoder, operand multiplexers and an ALU, in many styles. */
function datapath(below) {
  const pick = (items) => items[below(items.length)];
  const some = (count, make) => Array.from({ length: 1 + below(count) }, make);
  const is = pick([eq, gates]);
  const instructions = Array.from({ length: 20 }, () =>
    pick([is(op, below(8)), all([is(op, 0), is(funct, below(8))]), all([is(op, 1), eq(rt, below(2))]), eq(word, 0)]),
  );
  const signal = () => any(some(4, () => pick(instructions)));
  const operation = () => binary(pick(['add', 'xor', 'mul', 'udiv', 'srem', 'shl']), pick(data), pick(data));
  const value = () => pick([pick(data), pick(data), constant(32, below(1e9)), operation()]);
  const select = firstOf(
    some(12, () => [signal(), constant(3, below(8))]),
    constant(3, 0),
  );
  const styles = [
    () =>
      firstOf(
        some(16, () => [signal(), value()]),
        value(),
      ),
    () =>
      firstOf(
        some(16, () => [signal(), pick(data.slice(0, 3))]),
        data[0],
      ),
    () =>
      firstOf(
        some(16, () => [signal(), constant(32, below(1e9))]),
        constant(32, 0),
      ),
    () =>
      firstOf(
        some(12, () => [eq(pick([select, select, rt]), below(8)), value()]),
        value(),
      ),
    () =>
      firstOf(
        some(12, () => [any(some(2, () => eq(slice(data[0], 4, 2), below(8)))), value()]),
        value(),
      ),
    () => tree(pick([rt, select]), data.map(value)),
  ];
  return data.map(() => add(pick(styles)(), 1));
}

describe.each(COMPILATIONS)('compiled %s', (_, blocks) => {
  compileWith(blocks);

  test('tables, indexed loads and branches compute what the multiplexers would', () => {
    const property = fc.property(choices, (below) => {
      const next = datapath(below);
      const model = emptyModel();
      model.inputs.set(word.name, { width: 32, kind: 'port' });
      for (const [i, { name }] of data.entries()) model.registers.set(name, { width: 32, next: next[i] });
      const simulator = compile(model);
      for (let cycle = 0; cycle < 30; cycle++) {
        if (cycle % 3 === 0) simulator.powerOn(cycle);
        const fields = (below(3) * below(4) * 2 ** 26) | (below(4) << 16) | (below(2) << 11) | below(8);
        simulator.set(word.name, below(10) === 0 ? 0 : fields);
        const expected = meanings(next, { variable: (name) => simulator.get(name) });
        simulator.run(1);
        expect(data.map(({ name }) => simulator.get(name))).toEqual(expected);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });
});

test('a decoder may also use the terms that its table is indexed by', () => {
  // Two comparisons of a five-bit field are indexed by a shift, whose amount the design computes too.
  const rows = Array.from({ length: 30 }, (_, i) => [all([eq(funct, i), eq(rt, i % 2)]), constant(6, i)]);
  const outputs = {
    row: firstOf(rows, constant(6, 0)),
    amount: concat(rt, constant(1, 0)),
    // So much logic on the field's own bits puts those into the index as well.
    sum: rows.reduce((sum) => add(sum, rt), rt),
  };
  const model = emptyModel();
  model.inputs.set(word.name, { width: 32, kind: 'port' });
  for (const [name, next] of Object.entries(outputs)) model.registers.set(name, { width: next.width, next });
  const simulator = compile(model);
  simulator.set(word.name, (1 << 16) | 7);
  simulator.run(1);
  expect(Object.keys(outputs).map((name) => simulator.get(name))).toEqual([7n, 2n, 31n]);
});
