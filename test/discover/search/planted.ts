import { expect } from 'vitest';
import { diagnose } from '../../../src/analysis/explain/diagnose.js';
import { icarusEngine } from '../../../src/discover/verilog/load.js';
import { checkedOf } from '../../../src/isa/design/checked.js';
import { Fuzzer } from '../../../src/trial/fuzzer.js';
import { designs, icarusInstalled } from '../../frontend/verilog/support.js';
import { textbook } from './support.js';

export const ALL = 'nop add sub and or slt addi lw sw beq j';
export const UNSIGNED_SLT = ['$signed(a) < $signed(b)', 'a < b'];
export const CORE = {
  ports: ', output [31:0] ia, da, out, input [31:0] instr, in, output we',
  rom: 'assign ia = pc, w = instr;',
  ram: 'assign da = address, out = b, we = store, loaded = in;',
};

export const BOARD = `module board(input clk, input reset);
  reg [19:0] wait_;
  always @(posedge clk) wait_ <= reset ? 1 : wait_ + (wait_ != 0);
  cpu cpu(clk, wait_ != 0);
endmodule`;

/** A function that writes a variant of the textbook CPU to a scratch folder. */
export function saver() {
  const { write } = designs();
  return (variant, adapter?) => write({ 'cpu.v': textbook(variant), ...(adapter && { 'adapter.yaml': adapter }) });
}

export const said = (design) =>
  [...design.notes, ...design.diagnostics.map(({ message }) => message), ...checkedOf(design).leftOut].join('\n');

/** The planted bug is found, and nothing else is. Icarus sees the same. */
export async function expectOnlySlt(design, instructions = ALL, isReplayed = true) {
  expect(design.isa.spec.included.join(' ')).toBe(instructions);
  expect(design.standard.faults).toEqual([]);
  const fuzzer = new Fuzzer(design);
  const { failure } = fuzzer.search(1, 100);
  const { test: shrunk, mismatch } = fuzzer.minimise(failure);
  expect(diagnose(fuzzer, shrunk, mismatch).finding.instructions).toEqual(['slt']);
  expect(fuzzer.search(1, 100, { instructions: ['slt'] }).failure).toBeUndefined();
  if (!icarusInstalled || !isReplayed) return;
  const { judge } = new Fuzzer(design, { engine: await icarusEngine(design) });
  expect(judge.judge(shrunk, 100)?.observed?.value).toBe(mismatch.observed.value);
  for (const { program } of fuzzer.sample(1, 2, { instructions: ['slt'] }))
    expect(judge.judge({ program, stimulus: {} }, 10_000)).toBeUndefined();
}

export const SEPARATE_REGISTERS = [
  ['pc, r[0:31], value;', 'pc, value; wire [31:0] r[0:31];'],
  [
    'always @(posedge clk) if (!reset && write) r[target] <= value;',
    `genvar i; for (i = 1; i < 32; i = i + 1) begin : each
      reg [31:0] q; assign r[i] = q; always @(posedge clk) if (!reset && write && target == i) q <= value; end`,
  ],
];
