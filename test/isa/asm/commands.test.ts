import { expect, test } from 'vitest';
import { workspace } from '../../support/cli.js';

const { save, run } = workspace();
const cpucheck = (...args) => run(args);
const STORE = save('store.asm', 'li $t0, 3\nsw $t0, 4($0)\nend: j end\nnop');

test('asm prints words, and disasm turns them back', () => {
  const { stdout } = cpucheck('asm', STORE);
  expect(stdout).toBe('24080003\nac080004\n08000c02\n00000000\n');
  expect(cpucheck('disasm', save('code.txt', stdout)).stdout).toBe(
    '    addiu $8, $0, 3\n    sw $8, 4($0)\nL1:\n    j L1\n    nop\n',
  );
});

test('without a profile, a handler brings exceptions with it', () => {
  const file = save('handler.asm', '.data\n.word 5\n.text\nsyscall\n.ktext 0x4180\neret');
  expect(JSON.parse(cpucheck('asm', file, '--json').stdout)).toMatchObject({
    words: ['0000000c'],
    handler: ['42000018'],
    data: ['00000005'],
  });
  expect(cpucheck('asm', file, '--segment', 'handler', '--format', 'raw').stdout).toBe('v2.0 raw\n42000018\n');
});

test('run prints the trace and stops in an idle loop', () => {
  expect(cpucheck('run', STORE)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: '@00003000: $ 8 <= 00000003\n@00003004: *00000004 <= 00000003\n',
  });
});

test('run --json says how the run ended', () => {
  const result = JSON.parse(cpucheck('run', STORE, '--max-steps', '1', '--json').stdout);
  expect(result).toMatchObject({
    format: 1,
    end: 'limit',
    steps: 1,
    writes: [{ pc: '00003000', target: '$8', value: '00000003' }],
  });
});

test('a program that a design cannot run is bad input', () => {
  const { status, stdout, stderr } = cpucheck('run', STORE, '--design', 'minimal');
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/store.asm:1:1: error: this li expands to addiu, which minimal lacks/);
});
