import { expect, test } from 'vitest';
import { prove } from '../../../src/analysis/prove/prove.js';
import { packagePath } from '../../../src/core/input/files.js';
import { and, eq, mux, variable } from '../../../src/core/model/build.js';
import { loadDesign } from '../../../src/discover/load.js';
import { altered, findingOf } from '../../support/proofs.js';

test('the bundled pipeline is proved, and needs its entries for loads but not 19 bypasses', async () => {
  const design = await loadDesign('pipeline');
  const { proofs, warnings, notes } = await prove(design, { only: ['instructions'] });
  const names = [...design.isa.instructions.map(({ name }) => name), 'bad fetch', 'reserved instruction'];
  expect(proofs.map(({ name }) => name)).toEqual(expect.arrayContaining(names));
  expect(proofs.filter(({ status }) => status !== 'proved')).toEqual([]);
  expect(warnings).toEqual([]);
  expect(notes[0].match(/\b[EMW]\.\w+/g)).toHaveLength(19);
  expect(notes[0]).not.toContain('load');
});

test('a fault in EPC that needs a delay slot and one value gets a program', async () => {
  const isRare = and(variable('core.m_in_slot', 1), eq(variable('core.m_result', 32), 0x5eed1e55));
  const design = altered(await loadDesign(packagePath('examples', 'exceptions')), ({ registers }) => {
    const epc = registers.get('core.cp0.epc');
    registers.set('core.cp0.epc', {
      ...epc,
      next: mux(and(variable('core.enter', 1), isRare), variable('core.m_pc', 32), epc.next),
    });
  });
  expect((await findingOf(design)).message).toMatch(/EPC.*delay slot/);
});
