import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { variable } from '../../src/model/build.js';
import { emptyModel } from '../../src/model/model.js';
import { variablesOf } from '../../src/model/walk.js';
import { compile } from '../../src/sim/simulator.js';
import { EDGE_WIDTHS, edgeValues, meanings, rawBinary, TWO_OPERAND_OPS, termSample } from '../support/terms.js';

/** A function from the values of the variables to those of `terms`, through compiled code. */
function compiled(terms) {
  const model = emptyModel();
  for (const { name, width } of variablesOf(terms)) model.inputs.set(name, { width, kind: 'port' });
  for (const [i, next] of terms.entries()) model.registers.set(`out${i}`, { width: next.width, next });
  const simulator = compile(model);
  return (values) => {
    for (const name of model.inputs.keys()) simulator.set(name, values.get(name));
    simulator.run(1);
    return terms.map((_, i) => simulator.get(`out${i}`));
  };
}

describe('compiled code', () => {
  test.each(EDGE_WIDTHS)('gives every operator its meaning on %i bits', (width) => {
    const terms = TWO_OPERAND_OPS.map((op) => rawBinary(op, variable('a', width), variable('b', width)));
    const simulate = compiled(terms);
    for (const a of edgeValues(width)) {
      for (const b of edgeValues(width)) {
        const values = new Map(Object.entries({ a, b }));
        expect(simulate(values), `${a}, ${b}`).toEqual(meanings(terms, { variable: (name) => values.get(name) }));
      }
    }
  });

  test('gives random terms their meaning', () => {
    const property = fc.property(termSample(), ({ terms, values, expected }) => {
      expect(compiled(terms)(values)).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
