import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { variable } from '../../../src/core/model/build.js';
import { EDGE_WIDTHS, edgeValues, meanings, rawBinary, TWO_OPERAND_OPS, termSample } from '../../support/terms.js';
import { compiled } from './support.js';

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
