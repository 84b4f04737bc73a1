import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { loadDesign } from '../../../src/discover/load.js';
import { checkDesign } from '../../../src/job/check.js';
import { workspace } from '../../support/cli.js';
import { plant } from '../../support/planted.js';

const { path } = workspace();

const WITH_ADDIU = [
  ['controller.v', 'wire ori =', "wire addiu = op == 6'b001001;\n  wire ori ="],
  ['controller.v', '= add | sub | ori', '= addiu | add | sub | ori'],
  ['controller.v', '= lw | sw | beq', '= addiu | lw | sw | beq'],
];

const MERGED = "loaded & ~(32'hff << 8 * alu_result[1:0]) | {24'b0, rt_value[7:0]} << 8 * alu_result[1:0]";
const WITH_SB = [
  ['controller.v', 'wire ori =', "wire sb = op == 6'b101000;\n  wire ori ="],
  ['controller.v', '= ori | lui | lw', '= sb | ori | lui | lw'],
  ['controller.v', '= lw | sw | beq', '= sb | lw | sw | beq'],
  ['mips.v', '.value(rt_value)', `.value(instr[26] ? rt_value : ${MERGED})`],
];

test.each([
  [
    'an instruction beyond the profile',
    'single-cycle',
    [...WITH_ADDIU, ['controller.v', '= ori | lui | lw', '= addiu | ori | lw']],
    'add "| lui"',
  ],
  ['a reset', 'five-stage', [['mips.v', "reset || stall ? 1'b0", "reset ? 1'b0"]], 'add "|| stall"'],
  ['the other flags of a sum', 'single-cycle', [['controller.v', 'lw | sw | beq', 'lw | beq']], 'add "| sw"'],
  ['a sum selective', 'single-cycle', [['controller.v', 'lw | sw | beq', 'lw | sw | beq | ori']], 'remove "| ori"'],
])('where several changes pass, the repair keeps %s', async (name, example, edits, repair) => {
  const design = await loadDesign(plant(path(name), example, edits));
  const { findings } = await checkDesign(design, {
    stages: ['fuzz'],
    runs: 500,
    workers: 1,
    repairs: 'quick',
    time: 0.2,
  });
  expect(findings.map((finding) => finding.repair)).toEqual([repair]);
});

test('a patch keeps an instruction that seemed wrong only because its probes met the bug', async () => {
  const folder = plant(path('sb'), 'single-cycle', [...WITH_SB, ['controller.v', '= sw;', '= sb;']]);
  const design = await loadDesign(folder);
  expect(design.standard.unchecked).toEqual([expect.stringMatching(/^sb, which it runs wrongly/)]);
  const { repaired } = await checkDesign(design, {
    stages: ['fuzz'],
    runs: 500,
    workers: 1,
    repairs: 'quick',
    time: 0.2,
  });
  expect(spawnSync('git', ['apply'], { cwd: folder, input: repaired.patch }).status).toBe(0);
  expect((await loadDesign(folder)).standard.unchecked[0]).toMatch(/\bsb\b.*also seems to run/);
});
