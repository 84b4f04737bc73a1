import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Discoveries } from '../../../src/analysis/fuzz/discoveries.js';
import { fuzz } from '../../../src/analysis/fuzz/fuzz.js';
import { WORK } from '../../../src/analysis/locate/inquiry.js';
import { loadDesign } from '../../../src/discover/load.js';
import { fuzzerFor } from '../../../src/discover/rig.js';
import { checkDesign } from '../../../src/job/check.js';
import { workspace } from '../../support/cli.js';
import { plant } from '../../support/planted.js';

const { path } = workspace();

test.each([
  [
    'an arm of a case',
    'single-cycle',
    'alu.v',
    '`ALU_SUB: result = a - b;\n      ',
    '',
    /a \+ b;\n {6}`ALU_SUB: result = a - b;\n {6}`/,
  ],
  ['a reset', 'five-stage', 'mips.v', "f_pc    <= 32'h3000;\n      ", '', /begin\n {6}f_pc <= 32'h3000;\n {6}d_instr/],
  [
    'the only assignment of a reg',
    'five-stage',
    'mips.v',
    'e_rt_read       <= d_rt_value;',
    '',
    /e_rt_read <= d_rt_value;/,
  ],
  ['an arm that has the code of another', 'single-cycle', 'codes.vh', "ALU_OR  2'd2", "ALU_OR  2'd1", /ALU_OR {2}2'd2/],
  ['the step of a loop', 'single-cycle', 'grf.v', 'i = i + 1', 'i = i + 2', /i = 0; i < 32; i = i \+ 1/],
  ['the end of a loop', 'single-cycle', 'grf.v', 'i < 32', 'i < 31', /i = 0; i < 32; i = i \+ 1/],
  [
    'a name that nothing drives',
    'five-stage',
    'mips.v',
    'stall = rs_waits ||',
    'stall = rs_wait ||',
    /stall = rs_waits \|\|/,
  ],
  ['a stall that never ends', 'exceptions', 'core.v', ' && mdu_busy', '', /wire stall = .*(mdu_busy|e_mdu_op)/],
])('the patch restores %s', async (name, example, file, before, after, restored) => {
  const design = plant(path(name), example, [[file, before, after]]);
  const options = { stages: ['fuzz'], runs: 500, workers: 1, repairs: 'quick', time: 0.2 };
  const { findings, repaired } = await checkDesign(await loadDesign(design), options);
  expect(findings.map(({ sources }) => sources[0].file)).toEqual([join(design, file)]);
  expect(spawnSync('git', ['apply'], { cwd: design, input: repaired.patch }).status).toBe(0);
  expect(readFileSync(join(design, file), 'utf8')).toMatch(restored);
});

test('the work is bounded where many changes pass a witness by luck, and none mends the bug', async () => {
  const unreset = ['grf.v', 'if (reset) for (i = 0; i < 32; i = i + 1) registers[i] <= 0;\n    else ', ''];
  const design = await loadDesign(plant(path('unreset'), 'five-stage', [unreset]), { profile: 'p5' });
  const found = new Discoveries(fuzzerFor(design));
  await fuzz(design, { runs: 500, workers: 1 }, found);
  expect(found.findings[0].kind).toBe('undefined-value');
  const spent = found.causes.reduce((sum, { inquiry }) => sum + inquiry.work.spent, 0);
  expect(spent).toBeLessThan(3 * (WORK.overrides + WORK.changes));
});

test('a patch is offered although it lets instructions beyond the profile work', async () => {
  const design = plant(path('extras'), 'single-cycle', [
    ['controller.v', "funct == 6'b100000", "funct[5:1] == 5'b10000"],
    ['controller.v', "op == 6'b001101", "op == 6'b001101 || op == 6'b001110"],
    ['mips.v', "pc <= 32'h3000", "pc <= 32'h3001"],
  ]);
  const options = { stages: ['fuzz'], runs: 500, workers: 1, repairs: 'quick', time: 0.2 };
  const { repaired } = await checkDesign(await loadDesign(design), options);
  expect(repaired?.patch).toMatch(/^\+.*32'h3000/m);
});
