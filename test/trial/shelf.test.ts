import { expect, test, vi } from 'vitest';
import { loadDesign } from '../../src/discover/load.js';
import { fitIsa } from '../../src/isa/spec/load.js';
import { Fuzzer } from '../../src/trial/fuzzer.js';
import { Generator } from '../../src/trial/generate/generator.js';

const SEED = 20_011;

/** The result of a search by a new fuzzer, and how many programs were written for it. */
function searched(design) {
  const generate = vi.spyOn(Generator.prototype, 'generate');
  const result = new Fuzzer(design).search(SEED, 40);
  const written = generate.mock.calls.length;
  generate.mockRestore();
  return { result, written };
}

test.each(['equations', 'as-written/equations'])('reused programs give %s the result of new ones', async (name) => {
  const loaded = await loadDesign(name);
  const sized = (words) => ({ ...loaded, isa: fitIsa(loaded.isa, { data: { words } }) });
  const design = sized(name === 'equations' ? 8 : 4);
  const [first, , third] = [searched(design), searched(design), searched(design)];
  expect(first.result.failure !== undefined).toBe(name !== 'equations');
  expect(first.written).toBeGreaterThan(0);
  expect(third).toEqual({ result: first.result, written: 0 });
  expect(searched(sized(16)).written).toBeGreaterThan(0);
});
