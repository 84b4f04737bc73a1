import { expect, test } from 'vitest';
import { packagePath } from '../../../src/core/input/files.js';
import { eq, mux, variable, xor } from '../../../src/core/model/build.js';
import { loadDesign } from '../../../src/discover/load.js';
import { proved, withWire } from '../../support/proofs.js';

const example = (name) => loadDesign(packagePath('examples', name));
const missingBypass = await example('missing-bypass');

test('a missing bypass refutes the pairs alone', async () => {
  const { findings, having } = await proved(missingBypass);
  expect(having('refuted')).toEqual(['dependent pairs']);
  expect(having('bounded')).toEqual(['reset in mid-run', ...missingBypass.isa.instructions.map(({ name }) => name)]);
  expect(findings[0]).toMatchObject({ refutes: ['dependent pairs'], message: expect.stringContaining('bypass') });
});

test('an ALU that is wrong for one operand value in 2^32 is refuted beside it', async () => {
  const isRare = eq(variable('alu.b', 32), 0x5eed1e55);
  const design = withWire(missingBypass, 'alu.result', (result) => mux(isRare, xor(result, 1), result));
  const { findings, having } = await proved(design);
  expect(having('refuted')).toEqual(expect.arrayContaining(['add', 'sub']));
  const refuting = findings.filter(({ refutes }) => refutes?.includes('add'));
  expect(refuting.map(({ program }) => program.asm)).toEqual([expect.stringMatching(/0x5eed[\s\S]*0x1e55/)]);
});

test('no pair at all is unknown', async () => {
  const stopper = new AbortController();
  const progress = (status) => status.includes('as a producer') && stopper.abort();
  const { proofs } = await proved(missingBypass, { signal: stopper.signal, progress });
  expect(proofs.at(-1)).toMatchObject({ name: 'dependent pairs', status: 'unknown' });
});

test('a single-cycle design that is held to a delay slot is refuted', async () => {
  const { having } = await proved(await loadDesign('traced', { profile: 'p5-classic' }));
  expect(having('refuted')).toEqual(expect.arrayContaining(['beq', 'jal']));
});
