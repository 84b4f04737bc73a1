import { expect, test } from 'vitest';
import { packagePath } from '../../../src/core/input/files.js';
import { eq, mux, variable, xor } from '../../../src/core/model/build.js';
import { loadDesign } from '../../../src/discover/load.js';
import { proved, withWire } from '../../support/proofs.js';

const example = (name) => loadDesign(packagePath('examples', name));
const fiveStage = await example('five-stage');

test.each(['five-stage', 'multi-cycle'])('%s is bounded, never proved, and says what was covered', async (name) => {
  const design = await example(name);
  const { proofs, having } = await proved(design);
  const names = design.isa.instructions.map((each) => each.name);
  expect(having('bounded')).toEqual(['reset in mid-run', ...names, 'dependent pairs']);
  expect(proofs.at(-1).scope).toMatch(/^\d\d+ pairs, for all values: any instruction, then/);
});

test('an ALU that is wrong for one operand value in 2^32 is refuted in a pipeline', async () => {
  const isRare = eq(variable('alu.b', 32), 0x5eed1e55);
  const design = withWire(fiveStage, 'alu.result', (result) => mux(isRare, xor(result, 1), result));
  const { findings, having } = await proved(design);
  expect(having('refuted')).toEqual(['add', 'sub']);
  expect(findings[0].program.asm).toMatch(/0x5eed[\s\S]*0x1e55/);
});

test('a missing bypass refutes the pairs alone', async () => {
  const { findings, having } = await proved(await example('missing-bypass'));
  expect(having('refuted')).toEqual(['dependent pairs']);
  expect(findings[0]).toMatchObject({ refutes: ['dependent pairs'], message: expect.stringContaining('bypass') });
});

test('running out of time on the pairs narrows their scope', async () => {
  const stopper = new AbortController();
  const progress = (status) => status.includes('lw, then') && stopper.abort();
  const { proofs } = await proved(fiveStage, { signal: stopper.signal, progress });
  expect(proofs.at(-1)).toMatchObject({
    status: 'bounded',
    scope: expect.stringContaining('in the time allowed, add, then'),
  });
});

test('a single-cycle design that is held to a delay slot is refuted', async () => {
  const { having } = await proved(await loadDesign('traced', { profile: 'p5-classic' }));
  expect(having('refuted')).toEqual(expect.arrayContaining(['beq', 'jal']));
});
