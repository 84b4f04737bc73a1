import { describe, expect, test } from 'vitest';
import { loadVerilog } from '../../../src/discover/verilog/load.js';
import { checkedOf } from '../../../src/isa/design/checked.js';
import { brief, designs, example, findings } from '../../frontend/verilog/support.js';

const { derive, write } = designs();
const names = ({ isa }) => isa.instructions.map(({ name }) => name);

test.each([
  ['single-cycle', 'p4', 'single-cycle'],
  ['five-stage', 'p5', 'pipelined'],
  ['exceptions', 'p7', 'pipelined'],
  ['multi-cycle', 'harris', 'pipelined'],
])('the example %s is a correct %s', async (name, profile, timing) => {
  const design = await loadVerilog(example(name));
  expect([design.isa.name, design.cpu.timing, design.diagnostics]).toEqual([profile, timing, []]);
  expect(await findings(design)).toEqual([]);
});

test('a missing bypass gives a short program, and the line of its multiplexer', async () => {
  const [{ program, sources }] = await findings(await loadVerilog(example('missing-bypass')));
  expect(program?.words.length).toBeLessThanOrEqual(3);
  expect(sources?.some(({ file, line = 0 }) => file.endsWith('mips.v') && line >= 75 && line <= 80)).toBe(true);
});

describe('the profile', () => {
  test('is the classic one for addu and subu, with sizes from the design and a trace without PC', async () => {
    const design = await loadVerilog(
      derive('single-cycle', [
        ['controller.v', "6'b100000", "6'b100001"],
        ['controller.v', "6'b100010", "6'b100011"],
        ['memories.v', 'words[0:4095]', 'words[1023:0]'],
        ['memories.v', 'address[13:2]', 'address[11:2]'],
        ['memories.v', '"@%h: *%h <= %h", pc,', '"*%h <= %h",'],
        ['grf.v', '"@%h: $%d <= %h", pc,', '"$%d <= %h",'],
        ['grf.v', 'registers[target] <= value;', 'registers[target] <= value; $display("wrote %d", target);'],
      ]),
    );
    expect(checkedOf(design)).toMatchObject({ profile: 'p4-classic', programWords: 1024, dataWords: 1024 });
    expect(await findings(design)).toEqual([]);
  });

  test('gains the instructions that work, and keeps one that does nothing', async () => {
    const folder = derive('single-cycle', [
      ['controller.v', "funct == 6'b100000", "funct[5:1] == 5'b10000"],
      ['controller.v', "op == 6'b001111", '0'],
    ]);
    const design = await loadVerilog(folder);
    expect(design.isa.name).toBe('p4');
    expect((await findings(design)).map(({ instructions }) => instructions[0])).toEqual(['lui']);
    expect(names(await loadVerilog(folder, { profile: 'p4' }))).not.toContain('addu');
  });

  test('takes on addu beside add, and nothing that is only half decoded', async () => {
    const design = await loadVerilog(
      derive('five-stage', [
        ['decoder.v', "funct == 6'b100000", "funct[5:1] == 5'b10000"],
        ['decoder.v', "op == 6'b100011", "op[5:3] == 3'b100"],
      ]),
    );
    expect([design.isa.name, names(design).at(-1)]).toEqual(['p5', 'addu']);
    expect(brief(design.diagnostics)).toEqual([expect.stringMatching(/not checked, .*: lb .*lbu lhu$/)]);
  });

  test('holds a course CPU to its reset address, unless an adapter moves it', async () => {
    const edits = [
      ['mips.v', "32'h3000", '0'],
      ['memories.v', " - 32'h3000", ''],
    ];
    const design = await loadVerilog(derive('single-cycle', edits));
    expect(brief(design.diagnostics)).toEqual(['mips.v:4:8: warning: the design starts at 0x0, not at 0x3000']);
    expect(await findings(design, 5)).not.toEqual([]);
    expect(
      await findings(await loadVerilog(derive('single-cycle', edits, { 'adapter.yaml': 'text: { base: 0 }' }))),
    ).toEqual([]);
  });
});

test('a CPU that starts $gp and $sp as MARS does is warned, not failed', async () => {
  const design = await loadVerilog(
    derive('single-cycle', [['grf.v', 'registers[i] <= 0', "registers[i] <= i == 28 ? 'h1800 : i == 29 ? 'h2ffc : 0"]]),
  );
  expect(design.diagnostics.map(({ message }) => message)).toEqual([expect.stringMatching(/start as in MARS/)]);
  expect(await findings(design)).toEqual([]);
});

test('a data memory of bytes is sized in words, and a small ROM reads as zeros past its end', async () => {
  const bytes = '{words[address + 3], words[address + 2], words[address + 1], words[address]}';
  const design = await loadVerilog(
    derive('five-stage', [
      ['memories.v', 'reg [31:0] words[0:3071]', 'reg [7:0] words[0:4095]'],
      ['memories.v', 'i < 3072', 'i < 4096'],
      ['memories.v', 'words[address[13:2]]', bytes],
      ['memories.v', 'reg [31:0] words[0:4095]', 'reg [31:0] words[0:63]'],
    ]),
  );
  expect([design.isa.text.words, design.isa.data.words]).toEqual([64, 1024]);
  expect(await findings(design)).toEqual([]);
});

describe('what reset misses is found', () => {
  test('a loop that clears too little', async () => {
    const [finding] = await findings(
      await loadVerilog(derive('single-cycle', [['memories.v', 'i < 3072', 'i < 1024']])),
    );
    expect(finding).toMatchObject({ kind: 'undefined-value', instructions: ['lw'] });
  });

  test('registers that only an initial block clears', async () => {
    const clear = 'for (i = 0; i < 32; i = i + 1) registers[i] <= 0;';
    const edits = [
      ['grf.v', clear, ';'],
      ['grf.v', 'integer i;', `integer i; initial ${clear}`],
    ];
    expect((await findings(await loadVerilog(derive('single-cycle', edits))))[0].kind).toBe('reset');
  });
});

test('a ROM may keep the program at its own address, and a print may read back what = has stored', async () => {
  const design = await loadVerilog(
    derive('single-cycle', [
      ['memories.v', 'words[0:4095]', "words[0:'h1fff]"],
      ['memories.v', '"code.txt", words', '"code.txt", words, \'hc00'],
      ['memories.v', 'offset[13:2]', 'pc[14:2]'],
      ['memories.v', 'wire [31:0] offset', 'wire [31:0] first = words[0];\n  wire [31:0] offset'],
      ['memories.v', 'words[address[13:2]] <= value', 'words[address[13:2]] = value'],
      ['memories.v', 'address, value);', 'address, words[address[13:2]]);'],
    ]),
  );
  expect(design.cpu.rom.offset).toBe(0xc00);
  expect(await findings(design)).toEqual([]);
});

test.each([
  ['module adder(input a, output y); assign y = a; endmodule', /adder has no clock, so it is no CPU/],
  [
    'module mips(input clk, output reg q); always @(posedge clk) q <= !q; endmodule',
    /mips runs no program: after reset it does not read any array/,
  ],
  [
    `module mips(input clk, reset); reg [31:0] rom [0:63], word, pc; initial word = rom[0];
    always @(posedge clk) if (reset) pc <= 0; else begin pc <= pc + 1; word <= rom[pc]; $display("$%d <= %h", pc, word); end endmodule`,
    /an initial block sets word from an array, and reset does not set it/,
  ],
])('%s is refused', async (text, message) => {
  await expect(loadVerilog(write({ 'a.v': text }))).rejects.toThrow(message);
});
