import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadVerilog } from '../../../src/discover/verilog/load.js';
import { designs, findings } from '../../frontend/verilog/support.js';

const { derive, run } = designs();
const withAdapter = (text, edits = []) => derive('multi-cycle', edits, { 'adapter.yaml': text });
const UNSIGNED_SLT = [['system.v', '$signed(a) < $signed(b)', 'a < b']];

test('a CPU outside the conventions loads without an adapter, and init drafts the one that it would use', async () => {
  const folder = withAdapter('');
  rmSync(join(folder, 'adapter.yaml'));
  const found = await loadVerilog(folder);
  expect(found.isa).toMatchObject({ name: 'mips', delaySlot: false, startsZero: { registers: false, data: false } });
  expect(found.notes[0]).toMatch(/^Watching the writes to cpu.file and memory/);

  expect(run(['init', folder]).status).toBe(0);
  expect(readFileSync(join(folder, 'adapter.yaml'), 'utf8')).toMatch(
    /^reset: ~reset_n .*\nrom: memory .*\nram: memory .*\nregisters: cpu.file .*\npc: cpu.pc /m,
  );
  const drafted = await loadVerilog(folder);
  expect([drafted.isa.spec.included, drafted.isa.text]).toEqual([found.isa.spec.included, found.isa.text]);
  expect(await findings(drafted)).toEqual([]);
});

test('write signals are expressions over the design, and a bug shows through them', async () => {
  const signals = `profile: harris
registerWrite: { enable: cpu.state == 4, index: cpu.target, value: cpu.result }
memoryWrite: { enable: store, address: address, value: store_data, pc: cpu.pc - 4 }`;
  const found = await findings(await loadVerilog(withAdapter(signals, UNSIGNED_SLT)));
  expect(found.map(({ instructions }) => instructions[0])).toEqual(['slt']);
});

test('instructions can be excluded, and added', async () => {
  const design = await loadVerilog(withAdapter('top:\nprofile: harris\nexclude: slt\ninstructions: lui', UNSIGNED_SLT));
  expect((await findings(design)).map(({ instructions }) => instructions[0])).toEqual(['lui']);
});

test.each([
  ['rom: memroy', /adapter.yaml:1:6: error: the design has no memory memroy\n {2}fix: did you mean "memory"/],
  ['reset: rst', /adapter.yaml:1:8: error: the design has no one-bit input rst/],
  ['clock: clk', /adapter.yaml:1:8: error: system has no port clk/],
  ['pc: cpu.pcc', /adapter.yaml:1:5: error: nothing drives "cpu.pcc"\n {2}fix: did you mean "cpu.pc"/],
  ['pc: cpu.instr', /reset does not give this a fixed value/],
  ['registerWrite: { enable: store }', /registerWrite has no "index"/],
  ['text: { base: 2 }', /must start at a whole word/],
  ['exclude: ad', /adapter.yaml:1:10: error/],
  ['format: 2', /format 2 is newer/],
])('%s is refused', async (text, message) => {
  await expect(loadVerilog(withAdapter(text))).rejects.toThrow(message);
});
