import { describe, expect, test } from 'vitest';
import { loadDesign } from '../../src/discover/load.js';
import { lint } from '../../src/index.js';
import { checkedOf } from '../../src/isa/design/checked.js';
import { renderReport } from '../../src/report/html/report.js';
import { renderResult } from '../../src/report/terminal.js';
import { designs, findings } from '../frontend/verilog/support.js';

const { derive, save } = designs();
const messages = (items) => items.map(({ message }) => message);
const SMALL_RAM = [
  ['memories.v', '[0:3071]', '[0:1023]'],
  ['memories.v', 'address[13:2]', 'address[11:2]'],
];

describe('a small memory', () => {
  test('is a warning under a detected profile, which every kind of verdict repeats', async () => {
    const result = await lint(derive('single-cycle', SMALL_RAM));
    expect(result).toMatchObject({
      verdict: 'pass',
      checked: [{ profile: 'p4', chosen: 'detected', dataWords: 1024 }],
    });
    expect(messages(result.warnings)).toEqual(['the data memory holds 1024 words, and p4 needs 3072']);
    for (const text of [renderResult(result, ['cpu']), renderReport(result, [])]) {
      expect(text).toMatch(/p4 .*1,024 data words.*add sub ori.*data beyond 1024 words/s);
    }
  });

  test('is a finding under a named one, unless that is classic or an adapter states the size', async () => {
    const folder = derive('single-cycle', SMALL_RAM);
    expect((await lint(folder, { profile: 'p4' })).findings).toMatchObject([
      { kind: 'interface', sources: [{ line: 21 }] },
    ]);
    expect((await lint(folder, { profile: 'p4-classic' })).findings).toEqual([]);
    const resized = await lint(folder, { profile: 'p4', adapter: save('size.yaml', 'data: { words: 1024 }') });
    expect(resized).toMatchObject({
      findings: [],
      checked: [{ leftOut: [expect.stringMatching(/^data beyond 1024/)] }],
    });
  });
});

test('a ROM that loses address bits is a finding', async () => {
  const result = await lint(derive('single-cycle', [['memories.v', 'offset[13:2]', 'offset[11:2]']]));
  expect(messages(result.findings)).toEqual([expect.stringMatching(/4096 words, but its address reaches only 1024/)]);
});

test('a named profile keeps its reset rules, whatever the design prints', async () => {
  const folder = derive('single-cycle', [
    ['grf.v', 'for (i = 0; i < 32; i = i + 1) registers[i] <= 0', 'registers[0] <= 0'],
    ['grf.v', '$display("@%h: $%d <= %h", pc, target, value);', ''],
    ['memories.v', '$display("@%h: *%h <= %h", pc, address, value);', ''],
  ]);
  expect(checkedOf(await loadDesign(folder)).leftOut).toContain('what registers hold after reset');
  expect(await findings(await loadDesign(folder, { profile: 'p4' }), 50)).not.toEqual([]);
});

describe("a design's own files", () => {
  const redefined = `extends: minimal
instructions:
  subu: { syntax: "rd, rs, rt", match: { op: 000000, funct: 100011 }, do: "GPR[rd] = 0" }`;

  test('may exclude and redefine, and the verdict says so', async () => {
    const excluding = await loadDesign(derive('single-cycle', [], { 'adapter.yaml': 'exclude: jr' }), {
      profile: 'p4',
    });
    expect(checkedOf(excluding).leftOut).toEqual(['jr, which p4 has']);
    const own = await loadDesign(save('own.yaml', redefined), { profile: 'p3-classic' });
    expect(checkedOf(own).leftOut).toContainEqual(expect.stringMatching(/meaning that p3-classic gives subu/));
  });

  test('may not in a submission', async () => {
    const adapter = 'exclude: jr\ndata: { words: 4 }\nregisterWrite: { enable: 0, index: 0, value: 0 }';
    const design = await loadDesign(derive('single-cycle', [], { 'adapter.yaml': adapter }), {
      profile: 'p4',
      graded: true,
    });
    expect(checkedOf(design)).toMatchObject({
      leftOut: [],
      dataWords: 3072,
      instructions: expect.arrayContaining(['jr']),
    });
    expect(await findings(design, 20)).toEqual([]);
    const own = await loadDesign(save('own.yaml', redefined), { profile: 'p3-classic', graded: true });
    expect(await findings(own, 20)).toEqual([]);
  });
});

describe('an instruction that is decoded and wrong', () => {
  const withAddu = ['controller.v', "funct == 6'b100000", "funct[5:1] == 5'b10000"];

  test('is checked, though it lies outside the profile', async () => {
    const design = await loadDesign(
      derive('single-cycle', [
        withAddu,
        ['mips.v', ': alu_result;', ': alu_result ^ (instr[5:0] == 33 && !instr[31:26]);'],
      ]),
    );
    expect((await findings(design, 50))[0].instructions[0]).toBe('addu');
  });

  test('is named in a warning if it acts as another opcode does', async () => {
    const result = await lint(derive('single-cycle', [['controller.v', "op == 6'b001101", "op[5:1] == 5'b00110"]]));
    expect(messages(result.warnings)).toEqual([expect.stringMatching(/not checked, .*: andi$/)]);
  });
});
