import { expect, test } from 'vitest';
import { loadVerilog } from '../../../src/discover/verilog/load.js';
import { designs, findings } from '../../frontend/verilog/support.js';
import { edited } from './support.js';

const { write, derive } = designs();

/** A correct part of RV32I. As in the textbooks, it reads one bit of funct7, and one decoder serves R-type and I-type. */
const SUBSET = `
module cpu(input clk, input reset);
  reg [31:0] pc, x[0:31], code[0:255], data[0:255], imm, y;
  initial $readmemh("code.hex", code);
  wire [31:0] w = code[pc[9:2]];
  wire [4:0] op = w[6:2];
  wire [2:0] f = w[14:12];
  wire isR = op == 12, isI = op == 4, isLoad = op == 0, isStore = op == 8, isJal = op == 27, isJalr = op == 25;
  wire [31:0] a = w[19:15] ? x[w[19:15]] : 0, r = w[24:20] ? x[w[24:20]] : 0, b = isR ? r : imm, sum = a + imm;
  always @* case (op)
    8: imm = {{20{w[31]}}, w[31:25], w[11:7]};
    24: imm = {{20{w[31]}}, w[7], w[30:25], w[11:8], 1'b0};
    27: imm = {{12{w[31]}}, w[19:12], w[20], w[30:21], 1'b0};
    13: imm = {w[31:12], 12'b0};
    default: imm = {{20{w[31]}}, w[31:20]};
  endcase
  always @* case (f)
    0: y = isR && w[30] ? a - b : a + b;
    2: y = $signed(a) < $signed(b);
    5: if (w[30]) y = $signed(a) >>> b[4:0]; else y = a >> b[4:0];
    6: y = a | b;
    7: y = a & b;
    default: y = 0;
  endcase
  always @(posedge clk) begin
    pc <= reset ? 0 : isJalr ? sum & ~1 : isJal || op == 24 && f == 0 && a == r ? pc + imm : pc + 4;
    if (!reset && isStore && f == 2) data[sum[9:2]] <= r;
    if (!reset && (isR || isI || isJal || isJalr || isLoad && f == 2))
      x[w[11:7]] <= isLoad ? data[sum[9:2]] : isR || isI ? y : pc + 4;
  end
endmodule`;
const HAS = 'nop add sub slt srl sra or and addi slti ori andi srli srai lw sw beq jal jalr';

async function check(...edits) {
  const design = await loadVerilog(write({ 'cpu.v': edited(SUBSET, ...edits) }));
  expect(design.isa.spec.included.join(' ')).toBe(HAS);
  return findings(design, 100);
}

test('branches that all fail alike are blamed on the first, though an ALU tests the code of another', async () => {
  const design = await loadVerilog(
    write({
      'cpu.v': edited(SUBSET, [
        'op == 24 && f == 0 && a == r ? pc + imm',
        'op == 24 ? pc + (f == 7 ? y & 0 : 0) + imm + 4',
      ]),
    }),
  );
  expect(design.isa.spec.included.filter((name) => name.startsWith('b'))).toEqual(['beq']);
});

test.each([
  ['a format in its immediate generator that it has no instruction for', []],
  [
    'an ALU that adds by default, and a register 0 that a block of its own holds',
    [
      ['default: y = 0;', 'default: y = a + b;'],
      ['endmodule', 'always @* x[0] = 0; endmodule'],
    ],
  ],
])('a correct subset with %s passes', async (_, edits) => {
  expect(await check(...edits)).toEqual([]);
});

test.each([
  ['sra', ['$signed(a) >>>', 'a >>>']],
  ['slt', ['$signed(a) < $signed(b)', 'a < b']],
  ['srl', ['a >> b[4:0]', 'a >> b']],
  ['and', ['a & b', 'a | b']],
  ['ori', ['6: y = a | b;', '6: y = w[30] ? 0 : a | b;']],
  ['beq', ['f == 0 && a == r', 'a == r + 1']],
])('a broken %s is a finding, and not partial decoding', async (name, edit) => {
  const found = await check(edit);
  expect(found.flatMap(({ instructions }) => instructions).join(' ')).toContain(name);
});

test('a comparison that only the default arm answers, always with 0, is not taken to be meant', async () => {
  const design = await loadVerilog(write({ 'cpu.v': edited(SUBSET, ['2: y = $signed(a) < $signed(b);', '']) }));
  expect(design.isa.spec.included.join(' ')).toBe(HAS.replace(/ slti?/g, ''));
});

test('a CPU whose only ways to a constant fail for large ones is held to one of them', async () => {
  const edit = ['if (!reset && (isR || isI ||', 'if (!reset && (isR || isI && !w[30] ||'];
  const found = await findings(await loadVerilog(write({ 'cpu.v': edited(SUBSET, edit) })), 100, { limit: 1 });
  expect(found[0].message).toMatch(/^addi does not write/);
});

test('a jump to the last word of a tiny ROM is no finding', async () => {
  const edits = [
    ['memories.v', 'words[0:1023];\n  initial', 'words[0:15];\n  initial'],
    ['memories.v', 'pc[11:2]', 'pc[5:2]'],
  ];
  expect(await findings(await loadVerilog(derive('riscv-pipeline', edits)), 300, { limit: 1 })).toEqual([]);
});

test('a jalr that keeps the low bit is one finding, which says so', async () => {
  const found = await check(['sum & ~1', 'sum']);
  expect(found.map(({ message }) => message)).toEqual(['jalr does not clear the low bit of its target']);
});

test('a store with the offset of a load is found, though the data bus never shows its address', async () => {
  const ported = edited(
    SUBSET,
    ['input reset', 'input reset, output we, output [31:0] at, out, input [31:0] in'],
    [' data[0:255],', ''],
    ['if (!reset && isStore && f == 2) data[sum[9:2]] <= r;', ''],
    ['data[sum[9:2]]', 'in'],
    ['endmodule', 'assign we = !reset && isStore && f == 2, at = sum, out = r; endmodule'],
    ['w[31:25], w[11:7]}', 'w[31:20]}'],
  );
  const design = await loadVerilog(write({ 'cpu.v': ported }));
  expect((await findings(design, 100))[0].instructions).toContain('sw');
});

test.each([
  ['srai', ['decoder.v', "(op || funct3 == 3'b101)", 'op']],
  ['sh', ['core.v', '!bubble && d_stores', '!bubble && d_stores && d_instr[13:12] != 1']],
  ['jalr', ['decoder.v', 'loads || jumps || lui', 'loads || jal || lui']],
])('a broken %s that no signal singles out is checked all the same', async (name, edit) => {
  const design = await loadVerilog(derive('riscv-pipeline', [edit]));
  expect(design.isa.spec.included).toContain(name);
});

test('a subset that lacks both sh and lh is held to neither', async () => {
  const design = await loadVerilog(
    derive('riscv-pipeline', [
      ['core.v', '!bubble && d_stores', '!bubble && d_stores && !d_instr[12]'],
      ['decoder.v', 'op_imm || loads || jumps', 'op_imm || loads && !funct3[0] || jumps'],
    ]),
  );
  expect(design.isa.spec.included.filter((name) => /^[ls][bhw]u?$/.test(name))).toEqual([
    'lb',
    'lw',
    'lbu',
    'sb',
    'sw',
  ]);
});
