import { expect, test } from 'vitest';
import { bit, concat, FALSE, mux, variable } from '../../src/core/model/build.js';
import { emptyModel } from '../../src/core/model/model.js';
import { evaluator } from '../../src/core/model/walk.js';
import { wordWrites } from '../../src/discover/state-words.js';

test('a word of flip-flops that each have a reset and an enable is written only with one of those', () => {
  const [reset, enable, data, word] = [
    variable('reset', 1),
    variable('enable', 1),
    variable('data', 32),
    variable('word', 32),
  ];
  const bits = Array.from({ length: 32 }, (_, i) => mux(reset, FALSE, mux(enable, bit(data, i), bit(word, i))));
  const model = emptyModel();
  model.registers.set(word.name, { width: 32, next: concat(...bits.reverse()) });
  const [write] = wordWrites(model);
  const enabledBy = (raised) => evaluator({ variable: (name) => BigInt(name === raised) })(write.enable);
  expect(['reset', 'enable', 'data'].map(enabledBy)).toEqual([1n, 1n, 0n]);
});
