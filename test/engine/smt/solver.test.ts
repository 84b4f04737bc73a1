import fc from 'fast-check';
import { expect, test } from 'vitest';
import { any, eq, ne } from '../../../src/core/model/build.js';
import { solve } from '../../../src/engine/smt/solver.js';
import { simplified, termSample } from '../../support/terms.js';
import { compiled } from '../sim/support.js';

test('Z3 can give random terms no other values than compiled code does', async () => {
  for (const { variables, terms, values } of fc.sample(termSample(12), { seed: 4, numRuns: 25 })) {
    const simulated = compiled(terms)(values);
    const given = variables.map((variable) => eq(variable, values.get(variable.name)));
    const differs = (results) => solve([...given, any(simplified(terms).map((term, i) => ne(term, results[i])))]);
    expect((await differs(simulated)).status).toBe('unsat');
    expect((await differs(simulated.with(-1, simulated.at(-1) ^ 1n))).status).toBe('sat');
  }
});
