import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Golden } from '../../src/engine/golden/golden.js';
import { fitIsa, loadIsa } from '../../src/isa/spec/load.js';
import { loadConstant } from '../../src/trial/constants.js';

const having = (instructions) => fitIsa(loadIsa('p6-classic'), { instructions });

test.each(['lui ori', 'lui addiu', 'addi add', 'ori addu', 'ori add sub', 'addiu sll'])(
  'any constant can be loaded with %s',
  (names) => {
    const isa = having(names.split(' '));
    const golden = new Golden(isa);
    const loads = fc.property(fc.integer(), (value) => {
      golden.run({ words: loadConstant(isa, 9, value) }, 100);
      expect([...golden.registers]).toEqual(
        Array(32)
          .fill(0)
          .with(9, value >>> 0),
      );
    });
    fc.assert(loads, { seed: 1, examples: [[0x8000], [0xffff], [0x18000], [-0x8001]] });
  },
);

test('a value out of reach gives no words', () => {
  expect(loadConstant(having(['lui']), 1, 1)).toBeUndefined();
});
