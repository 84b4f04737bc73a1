import { expect } from 'vitest';
import { diagnose } from '../../../src/analysis/explain/diagnose.js';
import { icarusEngine } from '../../../src/discover/verilog/load.js';
import { Fuzzer } from '../../../src/trial/fuzzer.js';
import { icarusInstalled } from '../../frontend/verilog/support.js';

export const ALL = 'nop add sub and or slt addi lw sw beq j';
export const UNSIGNED_SLT = ['$signed(a) < $signed(b)', 'a < b'];
export const CORE = {
  ports: ', output [31:0] ia, da, out, input [31:0] instr, in, output we',
  rom: 'assign ia = pc, w = instr;',
  ram: 'assign da = address, out = b, we = store, loaded = in;',
};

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
