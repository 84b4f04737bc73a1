import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { designs } from '../frontend/verilog/support.js';

const { derive, path, run, save } = designs();
const folder = derive('single-cycle', [['controller.v', "op == 6'b000100", 'op == `BEQ']]);
const define = ['--define', 'BEQ=4'];

test('run takes the macros of --define', () => {
  const program = save('skip.asm', 'beq $0, $0, end\nori $1, $0, 1\nend: ori $2, $0, 2\n');
  expect(run(['run', program, '--design', folder, ...define]).stdout).toBe('@00003008: $ 2 <= 00000002\n');
});

test('init keeps them for the gate', () => {
  run(['init', folder, ...define]);
  const gate = readFileSync(path('cpucheck.yaml'), 'utf8')
    .replace('20000', '300')
    .replace('proofs: all', 'proofs: none');
  save('cpucheck.yaml', gate);
  expect(run(['gate']).status).toBe(0);
  save('cpucheck.yaml', gate.replace('BEQ=4', 'BEQ=5'));
  expect(run(['gate']).status).toBe(1);
});
