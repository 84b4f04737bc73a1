import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { Golden } from '../../../src/engine/golden/golden.js';
import { fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { goldenPath } from '../../../src/trial/judge.js';
import { workspace } from '../../support/cli.js';
import { binutils, hasQemu, randomPrograms } from './tools.js';

const LAYOUT = { text: { base: 0x10000 }, data: { base: 0x40000, words: 2048 } };
const isa = fitIsa(loadIsa('rv32im'), LAYOUT);
const { link } = binutils(isa);
const { save } = workspace();

/** PC and all registers before each instruction, and then data memory. QEMU logs the former when it single-steps. */
function onQemu(words) {
  const clear = Array.from({ length: 31 }, (_, i) => `li x${i + 1}, 0`).join('\n');
  const program = link(
    `first: .word ${words.join(', ')}
     last: li a0, 1; la a1, data; li a2, ${4 * isa.data.words}; li a7, 64; ecall; li a0, 0; li a7, 93; ecall
     .globl start; start: ${clear}; j first
     .data; data: .zero ${4 * isa.data.words}`,
    '-e',
    'start',
  );
  const stepping = /one-insn-per-tb/.test(spawnSync('qemu-riscv32', ['-h']).stdout)
    ? '-one-insn-per-tb'
    : '-singlestep';
  const { stdout, stderr } = spawnSync('qemu-riscv32', [stepping, '-d', 'cpu,nochain', program], {
    maxBuffer: 1 << 26,
  });
  const states = `${stderr}`
    .split(/^ pc +/m)
    .slice(1)
    .map((state) => ({
      pc: Number.parseInt(state, 16),
      registers: [...state.matchAll(/\bx\d+\/\w+ +(\w+)/g)].map(([, digits]) => Number.parseInt(digits, 16)),
    }));
  const last = states.findIndex(({ pc }) => pc === isa.text.base + 4 * words.length);
  const data = Array.from({ length: stdout.length / 4 }, (_, i) => stdout.readUInt32LE(4 * i));
  return { states: states.slice(32, last + 1), data };
}

function onGolden(golden, words) {
  const states = goldenPath(golden, { words }, 10_000).map(({ pc, registers }) => ({ pc, registers }));
  states.push({ pc: golden.pc, registers: [...golden.registers] });
  const data = Array(isa.data.words).fill(0);
  const { entries, count } = golden.trace.memory;
  for (let i = 0; i < count; i++) data[(entries[4 * i + 1] - isa.data.base) / 4] = entries[4 * i + 2];
  return { states, data };
}

describe.skipIf(!hasQemu)('the golden model', () => {
  const programs = randomPrograms(isa, 12);
  const agrees = (golden) => (words) => JSON.stringify(onGolden(golden, words)) === JSON.stringify(onQemu(words));

  test('agrees with qemu-riscv32 after each step of random programs with every instruction', () => {
    const golden = new Golden(isa);
    const run = new Set(
      programs.flatMap((words) => goldenPath(golden, { words }, 10_000).map(({ word }) => golden.numberOf(word))),
    );
    expect(run.size).toBe(isa.instructions.length);
    expect(programs.map(agrees(golden))).toEqual(programs.map(() => true));
  });

  test('would not with a slip in the spec', () => {
    const slip = 'extends: rv32im\nfunctions:\n  imm: zext(immI, 32)\n';
    expect(programs.every(agrees(new Golden(fitIsa(loadIsa(save('slip.yaml', slip)), LAYOUT))))).toBe(false);
  });
});
