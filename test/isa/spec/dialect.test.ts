import { expect, test } from 'vitest';
import { fileSnippet } from '../../../src/core/input/diagnostic.js';
import { Golden } from '../../../src/engine/golden/golden.js';
import { assemble } from '../../../src/isa/asm/assemble.js';
import { decode } from '../../../src/isa/spec/encoding.js';
import { fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { Sketch } from '../../../src/trial/sketch.js';
import { writesOf } from '../../../src/trial/trace.js';
import { workspace } from '../../support/cli.js';

const { save } = workspace();

function outcome(isa, program) {
  const trace = new Golden(isa).run(program, 100);
  return [...writesOf(trace).map(({ target, value }) => `${target}=${value}`), trace.end].join(' ');
}

const BYTES = '.data\n.byte 1, 2\n.half 0x304\n.text\nlw $1, 0($0)\nlbu $2, 1($0)\nsh $1, 4($0)';
const SUM = 'lui $1, 0x4000\nadd $2, $1, $1';

test.each([
  ['byteOrder', 'little', BYTES, '$1=03040201 $2=00000002 *00000004=00000201 finished'],
  ['byteOrder', 'big', BYTES, '$1=01020304 $2=00000002 *00000004=03040000 finished'],
  ['overflow', 'wrap', SUM, '$1=40000000 $2=80000000 finished'],
  ['overflow', 'keep', SUM, '$1=40000000 finished'],
  ['overflow', 'avoid', SUM, '$1=40000000 unpredictable'],
  [
    'addressing',
    'words',
    '.data\n.word 7\nx: .word 9\n.text\nlw $1, x\nsw $1, 3($0)',
    '$1=00000009 *0000000c=00000009 finished',
  ],
])('%s: %s means the same in a spec and in a fit', (key, value, text, expected) => {
  const stated = loadIsa(save('spec.yaml', `extends: p6-classic\n${key}: ${value}\n`));
  for (const isa of [stated, fitIsa(loadIsa('p6-classic'), { [key]: value })]) {
    expect(outcome(isa, assemble(isa, fileSnippet('test.asm', text)))).toBe(expected);
  }
});

test('the idle word is an instruction of the CPU', () => {
  const without = (instructions) => fitIsa(loadIsa('harris'), { instructions, exclude: ['nop'] });
  expect([loadIsa('p5').idle, loadIsa('rv32i').idle, without(['add', 'sll']).idle]).toEqual([0, 0x13, 0]);
  const isa = without(['sw', 'nor', 'or']);
  expect([decode(isa, 0), decode(isa, isa.idle).name]).toEqual([undefined, 'or']);
});

test.each([
  ['p5', {}],
  ['harris', { instructions: ['add', 'lw', 'sw', 'beq'], addressing: 'words' }],
  ['rv32i', { instructions: ['auipc', 'addi', 'lui', 'jal', 'sw'], data: { base: 0x10000000 } }],
])('a sketch sets, jumps and stores on %s with %j', (profile, fit) => {
  const isa = fitIsa(loadIsa(profile), fit);
  const sketch = new Sketch(isa).set(1, 0x89abcdef);
  sketch
    .jump(sketch.words.length + sketch.jumpSize + 1)
    .set(1, 0)
    .store(1, 2);
  const address = (isa.data.base + 8).toString(16).padStart(8, '0');
  expect(outcome(isa, sketch.program)).toContain(`*${address}=89abcdef finished`);
});

test('a sketch that the instructions cannot do has no program', () => {
  expect(new Sketch(fitIsa(loadIsa('p5'), { instructions: ['ori'] })).set(1, 1).store(1).program).toBeUndefined();
});
