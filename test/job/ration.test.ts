import { expect, test } from 'vitest';
import { Discoveries } from '../../src/analysis/fuzz/discoveries.js';
import { fuzz } from '../../src/analysis/fuzz/fuzz.js';
import { prove } from '../../src/analysis/prove/prove.js';
import { Ration } from '../../src/core/result/ration.js';
import { conclude, mergeOutcomes } from '../../src/core/result/result.js';
import { fuzzerFor } from '../../src/discover/rig.js';
import { loadYamlDesign } from '../../src/frontend/yaml/load.js';
import { MAX_STEPS } from '../../src/trial/fuzzer.js';
import { testOf } from '../../src/trial/witness.js';

test('a search that has no time left still reports its first failure', async () => {
  const design = loadYamlDesign('as-written/equations', {});
  const found = new Discoveries(fuzzerFor(design), { ration: new Ration(0) });
  expect(found.isLate).toBe(false);
  const { findings } = await fuzz(design, { workers: 1 }, found);
  expect([findings.length, found.isLate, findings[0].suspects]).toEqual([1, true, undefined]);
  expect(found.fuzzer.judge.judge(testOf(findings[0].program, findings[0].stimulus), MAX_STEPS)).toBeDefined();
});

test('proofs that have no time left are no pass', async () => {
  const outcome = await prove(loadYamlDesign('pipeline', {}), { ration: new Ration(0), workers: 1 });
  expect(conclude(mergeOutcomes([outcome])).verdict).toBe('inconclusive');
  expect(outcome.proofs.map(({ scope }) => scope)).toContain('the time ran out');
});
