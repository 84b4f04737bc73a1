import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../../support/cli.js';

const { save, run, path } = workspace();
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

test.each([
  ['CompactTextAtZero', '20082000 08000000'],
  ['CompactLargeText', '3c010000 34280000 08000c00'],
  ['Default', '3c011001 34280000 08100000'],
])('asm writes the words that MARS gives under %s', (layout, words) => {
  const file = save('layout.asm', '.data\nx: .word 1\n.text\ntop: la $t0, x\nj top');
  expect(cpucheck('asm', file, '--layout', layout, '--out', 'new/code.txt')).toMatchObject({ status: 0, stdout: '' });
  expect(readFileSync(path('new/code.txt'), 'latin1')).toBe(`${words.replaceAll(' ', '\n')}\n`);
});

test('asm neither overwrites its source nor moves a design', () => {
  expect(cpucheck('asm', STORE, '--out', 'store.asm').stderr).toMatch(/would overwrite the program/);
  expect(cpucheck('asm', STORE, '--layout', 'Default', '--design', 'minimal').stderr).toMatch(
    /but minimal has text at 0x0/,
  );
});

test('RISC-V is told by its registers, and by its encodings', () => {
  const file = save('store.s', 'li t0, 3\nsw t0, 4(zero)');
  const words = save('store.hex', cpucheck('asm', file).stdout);
  expect(cpucheck('run', words).stdout).toBe('@00000000: x5 <= 00000003\n@00000004: *00000004 <= 00000003\n');
});
