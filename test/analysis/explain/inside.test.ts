import { expect, test } from 'vitest';
import { strayFetch } from '../../../src/analysis/explain/inside.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { SMALL } from '../../support/pipeline.js';

const design = loadYamlDesign(SMALL);
const path = [0, 1, 2, 5].map((slot) => ({ pc: design.isa.text.base + 4 * slot }));

test.each([
  ['loops', (cycle) => cycle % 3, { step: 3, cycle: 3 }],
  ['stalls, and then goes astray', (cycle) => [0, 1, 2, 2, 2][cycle] ?? 9, { step: 3, cycle: 5 }],
  ['stalls for ever', (cycle) => Math.min(cycle, 2), { step: 3 }],
])('the first word that is not fetched is found in a pipeline that %s', (_, fetched, stray) => {
  const value = (_term, cycle) => {
    expect(cycle).toBeLessThan(1000);
    return BigInt(fetched(cycle));
  };
  expect(strayFetch(design, { value }, path)).toMatchObject(stray);
});
