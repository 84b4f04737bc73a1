import { expect, test } from 'vitest';
import { draftAdapter } from '../../../src/discover/draft.js';
import { loadVerilog } from '../../../src/discover/verilog/load.js';
import { checkedOf } from '../../../src/isa/design/checked.js';
import { designs, findings } from '../../frontend/verilog/support.js';
import { proved } from '../../support/proofs.js';
import { ALL, expectOnlySlt, said, saver, UNSIGNED_SLT } from './planted.js';
import { RAM } from './support.js';

const save = saver();
const { derive } = designs();

const SEPARATE_REGISTERS = [
  ['pc, r[0:31], value;', 'pc, value; wire [31:0] r[0:31];'],
  [
    'always @(posedge clk) if (!reset && write) r[target] <= value;',
    `genvar i; for (i = 1; i < 32; i = i + 1) begin : each
      reg [31:0] q; assign r[i] = q; always @(posedge clk) if (!reset && write && target == i) q <= value; end`,
  ],
];

test.each([
  ['an array of', []],
  ['separate', SEPARATE_REGISTERS],
])('a CPU with %s registers and no immediate instruction takes its constants from data', async (_, edits) => {
  const design = await loadVerilog(save({ edits: [...edits, ["6'h08: value = address;", ''], UNSIGNED_SLT] }));
  await expectOnlySlt(design, ALL.replace(' addi', ''));
});

test('a CPU that was built with seven registers is checked and proved on those', async () => {
  const seven = [
    ...SEPARATE_REGISTERS,
    ['i < 32', 'i < 8'],
    ['r[0:31];', 'r[0:31]; genvar j; for (j = 8; j < 32; j = j + 1) assign r[j] = 0;'],
  ];
  const design = await loadVerilog(save({ edits: [...seven, UNSIGNED_SLT] }));
  expect(said(design)).toMatch(/only \$1 to \$7 keep.*\$8 to \$31, which the design lacks/s);
  await expectOnlySlt(design);
  const { proofs } = await proved(design);
  expect(proofs.filter(({ status }) => status !== 'proved').map(({ name }) => name)).toEqual([
    expect.stringMatching(/slt/),
  ]);
});

test('a register that takes an input in every cycle is kept out of programs', async () => {
  const tap = [
    'if (!reset && write) r[target] <= value;',
    'begin if (!reset && write) r[target] <= value; r[5] <= button; end',
  ];
  const design = await loadVerilog(
    save({ ports: ', input button', edits: [tap, ['r[0:31]', 'r[0:99]'], UNSIGNED_SLT] }),
  );
  expect(said(design)).toMatch(/^\$5, which the design lacks or keeps/m);
  await expectOnlySlt(design, ALL, false);
});

test('a CPU that stops at a blank word idles on an instruction that it has', async () => {
  const design = await loadVerilog(save({ edits: [['reset ? 0 :', 'reset ? 0 : w == 0 ? pc :'], UNSIGNED_SLT] }));
  await expectOnlySlt(design, ALL.replace('nop ', ''));
});

test('a CPU whose latch runs a blank word as the store before it idles on an instruction that it has', async () => {
  const latch = "reg stores; always @* if (w != 0) stores = op == 6'h2b; wire store = !reset && stores;";
  const edits = [
    ["wire store = !reset && op == 6'h2b;", latch],
    ['reg write;', 'reg write; initial stores = 0;'],
    UNSIGNED_SLT,
  ];
  await expectOnlySlt(await loadVerilog(save({ edits })), ALL.replace('nop ', ''), false);
});

test('a PC whose top bit is a mode, which links lack, is taken to start at 0', async () => {
  const edits = [
    ["reset ? 0 : op == 6'h02", "reset ? 32'h80000000 : op[5:1] == 1"],
    ['target = op == 0', 'target = op == 3 ? 31 : op == 0'],
    ["6'h08:", "6'h03: value = next[30:0]; 6'h08:"],
    UNSIGNED_SLT,
  ];
  const design = await loadVerilog(save({ edits }));
  expect(said(design)).toMatch(/the PC starts at 0x80000000, but links or jumps count from 0/);
  await expectOnlySlt(design, `${ALL} jal`);
});

test('jumps that add the place of the program in its memory are taken to count from 0', async () => {
  const rom = 'reg [31:0] code[0:2047]; initial $readmemh("code.hex", code, 1024); assign w = code[pc[12:2]];';
  const edits = [['reset ? 0', 'reset ? 4096'], ["w[25:0], 2'b00}", "w[25:0], 2'b00} + 4096"], UNSIGNED_SLT];
  await expectOnlySlt(await loadVerilog(save({ rom, edits })));
});

test('a branch on the sign is checked, though no immediate makes a negative number', async () => {
  const edits = [
    ["6'h08: value = address;", "6'h08: value = a + w[15:0];"],
    ["op == 6'h04 && a == b", 'op == 1 && !rt && a[31]'],
  ];
  expect((await loadVerilog(save({ edits }))).isa.spec.included).toContain('bltz');
});

test('a program in a table is followed where the whole PC selects its entries', async () => {
  const rom = "assign w = pc == 32'h400000 ? 5 : pc == 32'h400004 ? 6 : pc == 32'h400008 ? 7 : 0;";
  const design = await loadVerilog(save({ rom, edits: [['reset ? 0', "reset ? 32'h400000"], UNSIGNED_SLT] }));
  await expectOnlySlt(design);
});

test('a decoder that enables no register with x is taken as a simulator takes it', async () => {
  const decoder = ['!reset && write && target == i', '!reset && chosen[i]'];
  const chosen = ['reg write;', "reg write; wire [31:0] chosen = write ? 1 << target : 32'bx;"];
  const design = await loadVerilog(save({ edits: [...SEPARATE_REGISTERS, decoder, chosen, UNSIGNED_SLT] }));
  expect(said(design)).toMatch(/writes whose enable or address is x/);
  await expectOnlySlt(design, ALL.replace('nop ', ''), false);
});

test.each([
  ['a file of 16 registers', [['r[0:31]', 'r[0:15]']], /only with \$16 to \$31/],
  ['a register 0 that keeps what is written', [['rs == 0 ? 0 : r[rs]', 'r[rs]']], /only after a write to \$0/],
])('%s is one finding that says so, and hides no other', async (_, edits, message) => {
  const cleared = ['reg write;', 'reg write; initial r[0] = 0; always @(posedge clk) if (reset) r[0] <= 0;'];
  const design = await loadVerilog(save({ edits: [...edits, cleared, UNSIGNED_SLT] }));
  const messages = (await findings(design, 200)).map((finding) => finding.message);
  expect(messages.filter((each) => message.test(each))).toHaveLength(1);
  expect(messages.filter((each) => !message.test(each))).toEqual([
    'slt writes the wrong value to $1, doing what sltu should',
  ]);
});

test('a branch that counts from its own address is said to fetch that word', async () => {
  const [{ message }] = await findings(await loadVerilog(save({ edits: [['next + (imm', 'pc + (imm']] })), 100);
  expect(message).toMatch(/beq does not go to its target, fetching 00000000 in place of 00000004/);
});

test('the top is the CPU, and not a larger testbench that has only outputs', async () => {
  const more = 'module bench(output reg clk); reg reset; cpu cpu(clk, reset); always #1 clk = !clk; endmodule';
  expect(await draftAdapter(save({ more }))).toMatch(/^top: cpu /m);
  expect(said(await loadVerilog(save({ more })))).not.toMatch(/only cpu is checked/);
});

test('links and jumps through registers are checked in words where the PC counts words', async () => {
  const edits = [
    ['pc + 4', 'pc + 1'],
    ["op == 6'h02 ? {next[31:28], w[25:0], 2'b00}", 'op == 0 && fn == 8 ? a : op[5:1] == 1 ? w[25:0]'],
    ['target = op == 0', 'target = op == 3 ? 31 : op == 0'],
    ["6'h08:", "6'h03: value = next; 6'h08:"],
    ['(imm << 2)', 'imm'],
    ['code[pc[9:2]]', 'code[pc]'],
    UNSIGNED_SLT,
  ];
  const design = await loadVerilog(save({ edits }));
  expect(checkedOf(design).links).toBe('words');
  await expectOnlySlt(design, `${ALL} jal jr`);
  const [{ instructions }] = await findings(
    await loadVerilog(save({ edits: [...edits.slice(0, -1), ['? a :', '? a + 1 :']] })),
    100,
  );
  expect(instructions).toEqual(['jr']);
});

test.each([
  ['a branch that is never taken', { edits: [['a == b ?', 'a == b && pc[0] ?']] }, 'beq'],
  ['an instruction that does what its neighbour does', { edits: [['a | b', 'a & b']] }, 'or'],
  [
    'an instruction that forgets to write',
    { edits: [['value = a - b', 'begin value = a - b; write = 0; end']] },
    'sub',
  ],
  ['a load whose address lacks a bit that stores have', { ram: RAM.replace('address[9:2]', 'address[8:2]') }, 'lw'],
  ['a store that never writes', { ram: RAM.replace('if (store)', 'if (store && pc[0])') }, 'sw'],
  ['a load with no memory behind it', { ram: 'assign loaded = 0;' }, 'lw'],
])('%s is a finding, and not a smaller instruction set', async (_, variant, instruction) => {
  const found = await findings(await loadVerilog(save(variant)), 100);
  expect(found.map(({ instructions }) => instructions[0])).toContain(instruction);
});

test('a branch that is taken over one word, and should not be, is blamed for the missing write', async () => {
  const edit = [
    'cpu.v',
    'e_branches && e_rs_value == e_rt_value',
    'e_branches && e_rs_value[15:0] == e_rt_value[15:0]',
  ];
  const design = await loadVerilog(derive('no-delay-slot', [edit]));
  expect((await findings(design, 300, { limit: 1 }))[0].message).toMatch(/^beq /);
});

test('a CPU that can only compute with zeros is said to be checked on no more', async () => {
  const edits = [
    ["6'h08: value = address;", ''],
    ["6'h23: value = loaded;", ''],
    ["6'h2a:", "6'h3f:"],
  ];
  expect(said(await loadVerilog(save({ ram: 'assign loaded = 0;', edits })))).toMatch(/all values but zero/);
});

test('a PC that nothing sets is one finding', async () => {
  const design = await loadVerilog(save({ edits: [['pc <= reset ? 0 :', 'pc <=']] }));
  expect(design.standard.faults).toMatchObject([
    { message: expect.stringMatching(/nothing gives the PC, pc, its first/) },
  ]);
  expect(await findings(design, 100)).toEqual([]);
});

test('a ROM of words at byte addresses is a finding if its own program is dense, and a warning if not', async () => {
  const rom = (second) =>
    `reg [31:0] code[0:255]; initial begin code[0] = 5; code[${second}] = 6; end assign w = code[pc];`;
  const [dense, spaced] = [await loadVerilog(save({ rom: rom(1) })), await loadVerilog(save({ rom: rom(4) }))];
  expect(dense.standard.faults).toMatchObject([{ message: expect.stringMatching(/only every fourth runs/) }]);
  expect(spaced.standard.faults).toEqual([]);
  expect(said(spaced)).toMatch(/only every fourth runs/);
});

test('a profile that only names the instruction set is held to what the design decodes', async () => {
  await expectOnlySlt(await loadVerilog(save({ edits: [UNSIGNED_SLT] }), { profile: 'mips' }));
});
