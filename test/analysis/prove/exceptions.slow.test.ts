import { expect, test } from 'vitest';
import { prove } from '../../../src/analysis/prove/prove.js';
import { loadDesign } from '../../../src/discover/load.js';

test('in a pipeline with exceptions, entries for loads are needed, and 19 bypasses are not', async () => {
  const { warnings, notes } = await prove(await loadDesign('pipeline'), { only: ['instructions'] });
  expect(warnings).toEqual([]);
  expect(notes[0].match(/\b[EMW]\.\w+/g)).toHaveLength(19);
  expect(notes[0]).not.toContain('load');
});
