import { expect, test } from 'vitest';
import { loadVerilog } from '../../src/discover/verilog/load.js';
import { Golden } from '../../src/engine/golden/golden.js';
import { fitIsa, loadIsa } from '../../src/isa/spec/load.js';
import { Fuzzer } from '../../src/trial/fuzzer.js';
import { Generator } from '../../src/trial/generate/generator.js';
import { Shapes } from '../../src/trial/shape.js';
import { writesOf } from '../../src/trial/trace.js';
import { designs } from '../frontend/verilog/support.js';

const { derive } = designs();

async function smallestFailure(name, ...edits) {
  const fuzzer = new Fuzzer(await loadVerilog(derive(name, edits)));
  const { failure } = fuzzer.search(1, 2000);
  return failure && Array.from(fuzzer.minimise(failure).test.program.words);
}

test('a pipeline that cannot fetch the last word of its ROM fails on a jump to it', async () => {
  const edit = ['memories.v', 'instr = words[offset[13:2]]', "instr = pc < 32'h6ffc ? words[offset[13:2]] : 0"];
  const words = await smallestFailure('five-stage', edit);
  expect([words.length, words.flatMap((word, slot) => (word === 0 ? [] : slot))]).toEqual([4096, [0, 4095]]);
});

test.each([
  ['comes round to its first word', 'words[0:31]', 'words[offset[6:2]]'],
  ['ends before its addresses do', 'words[0:39]', 'words[offset[7:2]]'],
])('a correct pipeline passes though its ROM %s', async (_, array, read) => {
  const edits = [
    ['memories.v', 'words[0:4095]', array],
    ['memories.v', 'instr = words[offset[13:2]]', `instr = ${read}`],
  ];
  expect(await smallestFailure('five-stage', ...edits)).toBeUndefined();
});

test('a fault that waits for cycle 3,000 is found, with a short loop', async () => {
  const counter = 'reg [31:0] age; always @(posedge clk) age <= reset ? 0 : age + 1; wire [31:0] pc_plus_4';
  const words = await smallestFailure(
    'single-cycle',
    ['mips.v', 'wire [31:0] pc_plus_4', counter],
    ['mips.v', '.write(reg_write)', '.write(reg_write && age < 3000)'],
  );
  expect(words.length).toBeLessThan(10);
});

test('programs with no lui hold the largest and the smallest number', () => {
  const isa = fitIsa(loadIsa('harris'), { instructions: ['addi', 'add', 'slt'] });
  const generator = new Generator(new Shapes(isa), new Golden(isa), { capacity: 64, avoid: {} });
  const values = Array.from({ length: 1000 }, (_, seed) => {
    generator.generate(seed);
    return writesOf(generator.expected).map(({ value }) => value);
  }).flat();
  expect(['7fffffff', '80000000'].filter((value) => !values.includes(value))).toEqual([]);
});
