import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { importNetlist } from '../../../src/frontend/verilog/import.js';
import { importVerilogModule } from '../../../src/frontend/verilog/module.js';
import { readHierarchy } from '../../../src/frontend/verilog/source/hierarchy.js';
import { brief, designs, stepper } from './support.js';

const { write, path, save } = designs();
const moduleWith = (...lines) =>
  write({ 'm.v': ['module m(input clk, input [7:0] a, output [7:0] y);', ...lines, 'endmodule'].join('\n') });

test('takes what vendor simulators accept', async () => {
  const text = `\`default_nettype none
    module m(input clk, input [7:0] type, output reg [7:0] byte = 1, bit = 2, output [39:0] null);;
      always @(posedge clk) begin
        case (type) 0: begin byte <= #1 type; end; default: bit <= type == 5'd12?8'd1:8'd2; endcase;
        $display("%m %t %s", $time, "debug"); $stop;
      end;
      reg [7:0] sum, copy; integer i;
      always @* for (sum = 0, i = 0; i < 8; i = i + 1) sum = sum + type[i];
      always @* assign copy = sum;
      pad #40 pad({0, copy}, null);
    endmodule
    module pad #(parameter W = 1) (input [W - 1:0] a, output [W - 1:0] y); assign y = a; endmodule`;
  const { inputs, outputs, model, diagnostics } = await importVerilogModule(write({ 'm.v': text }));
  expect({ inputs, outputs, diagnostics }).toEqual({
    inputs: ['type'],
    outputs: ['byte', 'bit', 'null'],
    diagnostics: [],
  });
  expect(model.registers.get('bit')).toMatchObject({ width: 8, initial: 2n });
});

test('takes a wire reg for a net', async () => {
  const text = `module m(input [7:0] a, output wire reg [7:0] y);
    wire reg [7:0] next = a + 1; assign y = next; endmodule`;
  expect((await stepper(write({ 'm.v': text })))({ a: 4 }).y).toBe(5);
});

test('leaves out a module that Yosys refuses, unless its outputs matter', async () => {
  const debug = [
    'endmodule',
    'module debug(clk, a, text); input clk, a; output reg text;',
    'always @(posedge clk or a) text <= text ^ a;',
  ];
  const unused = await importVerilogModule(
    moduleWith('wire text; debug d(clk, a[0], text); assign y = a;', ...debug),
    'm',
  );
  expect(unused.diagnostics).toEqual([]);
  const used = importVerilogModule(moduleWith('wire text; debug d(clk, a[0], text); assign y = text;', ...debug), 'm');
  await expect(used).rejects.toThrow(/m.v:5:\d+: error: Yosys cannot take this/);
});

test('takes SystemVerilog', async () => {
  const text = `module m(input logic clk, input logic [3:0] a, output logic [3:0] y);
    logic [3:0] words [8];
    always_ff @(posedge clk) if (a == 0) for (int i = 0; i < 8; i++) words[i] <= '0; else words[a[2:0]] <= a;
    always_comb y = words[a[2:0]];
  endmodule`;
  const { model } = await importVerilogModule(write({ 'm.sv': text }));
  expect(model.memories.get('words')?.writes).toMatchObject([{ kind: 'fill', from: 0, to: 7 }, { kind: 'word' }]);
});

test('makes one write of a loop over a million words, and places each assignment', async () => {
  const { model } = await importVerilogModule(
    moduleWith(
      'reg [7:0] words [0:1048575]; integer i = 0;',
      'always @(posedge clk) if (a == 0) for (i = 0; i < 1048576; i = i + 1) words[i] = 0;',
      'reg [7:0] r; assign y = r;',
      'always @* case (a)',
      '  1: r = words[a];',
      '  default:',
      '    r = 5;',
      'endcase',
    ),
  );
  expect(model.memories.get('words')?.writes).toMatchObject([{ kind: 'fill', from: 0, to: 1048575, value: 0n }]);
  const five = [...model.wires.values()].find(({ value }) => value.op === 'const' && value.value === 5n);
  expect(five?.at).toMatchObject({ line: 8, column: 5 });
});

test('warns, at the line, of what matters to the outputs', async () => {
  const { diagnostics } = await importVerilogModule(
    write({
      'm.v': [
        'module m(input clk, input [7:0] a, output [7:0] y);',
        'reg [7:0] latched, unused, full, raced, stale; wire [7:0] open, twice; wire [3:0] nibble; wire clear;',
        'always @* if (a[0] || clear) begin latched = a; unused = a; end',
        'always @* case (a[0]) 0: full = 1; 1: full = 2; endcase',
        'always @(posedge clk) raced = a;',
        'always @(a) stale = a + raced;',
        'pass pass(.in(a), .out(implicit));',
        'assign nibble = a;',
        'assign twice = a; assign twice = ~a;',
        'assign y = latched + full + stale + implicit + nibble + open + twice;',
        'endmodule',
        'module pass(input [7:0] in, output [7:0] out); assign out = in; endmodule',
      ].join('\n'),
    }),
  );
  expect(brief(diagnostics)).toEqual([
    'm.v:2:59: warning: nothing drives open',
    'm.v:2:96: warning: nothing drives clear',
    'm.v:3:1: warning: latched is not assigned on every path through this block, so it is a latch',
    'm.v:5:23: warning: raced is assigned with = at a clock edge and read elsewhere, which races in a simulator',
    "m.v:6:25: warning: raced is read here but is not in the block's sensitivity list, so a simulator misses its changes",
    'm.v:7:24: warning: not declared, and so one bit wide: implicit',
    'm.v:7:24: warning: the port pass.out has width 8, but is connected to width 1',
    'm.v:8:8: warning: nibble has width 4, so it loses bits of a, which has width 8',
    'm.v:9:8: warning: this signal has more than one driver, so it is unknown wherever they differ',
  ]);
});

test.each([
  [['assign y = a', 'wire b;'], /m.v:3:1: error: syntax error at "wire"/],
  [['n n(.b(a)); endmodule', 'module n(input a);'], /m.v:2:6: error: .*does not have a port named b/],
  [['assign y = $time;'], /m.v:2:12: error: \$time has no meaning in hardware/],
  [
    ['reg [7:0] w [0:99]; integer i; assign y = w[a];', 'always @(posedge clk) while (i < 100) w[i] = 0;'],
    /m.v:3:23: error: this loop writes an array/,
  ],
  [['assign y = y + a;'], /m.v:2:\d+: error: y depends on itself with no register between, and never settles/],
  [
    [
      'reg [7:0] q; reg [9:0] slow; assign y = q;',
      'always @(posedge clk) slow <= !slow;',
      'always @(posedge clk & slow[0]) q <= a;',
    ],
    /m.v:4:1: error: this block does not run on the clock clk/,
  ],
])('refuses %j at its line', async (lines, message) => {
  await expect(importVerilogModule(moduleWith(...lines), 'm')).rejects.toThrow(message);
});

test.each([
  [{ seconds: 1, megabytes: 1024 }, /m.v:3:\d+: error: importing this design takes more than 1 seconds/],
  [{ seconds: 100, megabytes: 24 }, /takes more than 24 MB of memory/],
])('stops a loop that never ends, at the limit %j', async (limits, message) => {
  const folder = moduleWith(
    'reg [7:0] r; integer i; assign y = r;',
    'always @* for (i = 0; i < 8; i = i + 0) r[i] = a[i];',
  );
  await expect(importNetlist(readHierarchy(folder), undefined, limits)).rejects.toThrow(message);
});

describe('the cache', () => {
  const importing = async (cache, folder) => {
    vi.stubEnv('CPUCHECK_CACHE', cache);
    const { model } = await importVerilogModule(folder);
    vi.unstubAllEnvs();
    return model.wires.get('y')?.at?.line;
  };

  test('goes by content, keeps positions fresh, and survives damage', async () => {
    const cache = path('own cache');
    const entry = () => join(cache, 'yosys', ...readdirSync(join(cache, 'yosys')));
    expect(await importing(cache, moduleWith('assign y = a;'))).toBe(2);
    const { ino } = statSync(entry());
    expect(await importing(cache, moduleWith('// a comment', 'assign y = a;'))).toBe(3);
    expect(statSync(entry()).ino).toBe(ino);
    writeFileSync(entry(), 'damaged');
    expect(await importing(cache, moduleWith('assign y = a;'))).toBe(2);
  });

  test('need not be writable', async () => {
    expect(await importing(save('a file', ''), moduleWith('assign y = a;'))).toBe(2);
  });
});
