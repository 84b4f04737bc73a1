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
