import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { binary, constant, variable } from '../../../src/core/model/build.js';
import { pack, unpack } from '../../../src/core/model/pack.js';
import { intern } from '../../../src/core/model/term.js';
import { evaluator } from '../../../src/core/model/walk.js';
import { randomModel } from '../../support/models.js';
import {
  choices,
  edgeValues,
  meanings,
  rawBinary,
  simplified,
  TWO_OPERAND_OPS,
  termSample,
} from '../../support/terms.js';

test('simplifying keeps the meaning of random terms', () => {
  const samples = fc.oneof(termSample(30), termSample(30, [1, 2, 3, 4]));
  const property = fc.property(samples, ({ terms, values, expected }) => {
    const valuation = { variable: (name) => values.get(name) };
    expect(meanings(simplified(terms), valuation)).toEqual(expected);
    expect(simplified(terms).map(evaluator(valuation))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});

test.each([1, 3, 32])('identities with a constant or a repeated operand hold on %i bits', (width) => {
  const a = variable('a', width);
  const constants = edgeValues(width).map((value) => constant(width, value));
  const pairs = [
    [a, a],
    ...constants.flatMap((known) => [
      [a, known],
      [known, a],
    ]),
  ];
  const built = (make) => TWO_OPERAND_OPS.flatMap((op) => pairs.map(([left, right]) => make(op, left, right)));
  for (const value of edgeValues(width)) {
    const valuation = { variable: () => value };
    expect(meanings(built(binary), valuation)).toEqual(meanings(built(rawBinary), valuation));
  }
});

test('a packed model comes back with the very same terms', () => {
  const property = fc.property(choices, (below) => {
    const model = randomModel(below);
    const copy = unpack(deserialize(serialize(pack(model))));
    const ids = (value) =>
      JSON.stringify(
        value,
        (_, part) => part?.id ?? (part instanceof Map ? [...part] : typeof part === 'bigint' ? `${part}` : part),
      );
    expect(ids(copy)).toBe(ids(model));
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a term stays the only one of its structure after a million others', () => {
  const make = () => binary('add', variable('old', 32), constant(32, 7));
  const old = make();
  for (let low = 0; low <= 1 << 20; low++) intern('slice', 1, [old], '', 0n, low);
  expect(make()).toBe(old);
  expect(make()).toBe(old);
});
