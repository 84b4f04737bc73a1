import { expect, test } from 'vitest';
import { prove } from '../../../src/analysis/prove/prove.js';
import { packagePath } from '../../../src/core/input/files.js';
import { and, eq, mux, variable } from '../../../src/core/model/build.js';
import { loadDesign } from '../../../src/discover/load.js';
import { fitIsa } from '../../../src/isa/spec/load.js';
import { designs } from '../../frontend/verilog/support.js';
import { altered, findingOf, proved } from '../../support/proofs.js';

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

test('a CPU is proved that takes the liberties which the course leaves it', async () => {
  const folder = designs().derive('exceptions', [
    // Its map ends where that of the older years does, and it does not know the interrupt generator.
    ['core.v', 'f_pc >= TEXT_END', "f_pc >= 32'h5000"],
    ['units.v', "address[31:2] == 32'h7f20 >> 2", "1'b0"],
    ['mips.v', 'in_generator ? written', "core.enter && interrupt && core.cp0.interrupted && core.cp0.im[2] ? 4'b1111"],
    ['mips.v', 'm_int_addr     = address', "m_int_addr     = 32'h7f20"],
    // The word of a bad fetch may raise an exception of its own.
    ['core.v', "f_illegal ? 32'd0 : f_word", 'f_word'],
    ['core.v', '{d_instr, d_code}', "{d_raised != 0 ? 32'd0 : d_instr, d_code}"],
    // EPC and EXL are in an array.
    ['cp0.v', 'output reg [31:0] epc', 'output [31:0] epc'],
    [
      'cp0.v',
      'reg exl, ie, bd;',
      'reg ie, bd; reg [31:0] words[12:15]; assign epc = words[14]; wire exl = words[12][1];',
    ],
    ['cp0.v', 'exc_code, exl, ie', 'exc_code, words[12], ie'],
    ['cp0.v', 'exl      <= 1', 'words[12] <= 2'],
    ['cp0.v', 'exl <= 0', 'words[12] <= 0'],
    ['cp0.v', '{im, exl, ie} <=', '{im, words[12][1], ie} <='],
    ['cp0.v', 'bd, epc} <= 0', 'bd, words[14]} <= 0'],
    ['cp0.v', 'epc      <=', 'words[14] <='],
    ['cp0.v', 'if (write && index == 14) epc <=', 'if (write) words[index] <='],
  ]);
  const design = await loadDesign(folder, { profile: 'p7-classic' });
  expect(design.isa.text.words).toBe(2048);
  const instructions = 'nop add addi andi ori lui lw sw sb beq jr mfc0 mtc0 eret'.split(' ');
  const { proofs } = await proved({ ...design, isa: fitIsa(design.isa, { instructions }) });
  expect(proofs[0], proofs[0].scope).toMatchObject({ name: 'all programs', status: 'proved' });
});
