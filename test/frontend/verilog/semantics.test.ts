/** Holds imported modules equal to Icarus, cycle by cycle, on random inputs. Icarus reads the text as it is. */
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { variable } from '../../../src/core/model/build.js';
import { compile } from '../../../src/engine/sim/simulator.js';
import { importVerilogModule } from '../../../src/frontend/verilog/module.js';
import { designs, icarusInstalled } from './support.js';

const { write } = designs();
const CYCLES = 150;
const EDGES = [0n, 1n, 2n, 7n, 31n, 32n, 33n, 0x7fffffffn, 0x80000000n, 0xffffffffn];
const word = fc.oneof(fc.constantFrom(...EDGES), fc.bigInt(0n, 0xffffffffn));
const stimulus = fc.sample(fc.tuple(word, word, fc.bigInt(0n, 255n)), { seed: 5, numRuns: CYCLES });

/** `body` may use clk, reset, a, b and c. Each of `shown` becomes a 64-bit output. */
function moduleOf(body, shown) {
  const ports = shown.map((_, index) => `output [63:0] y${index}`);
  return `module dut(input clk, input reset, input [31:0] a, input [31:0] b, input [7:0] c, ${ports});
    ${body}
    ${shown.map((expression, index) => `assign y${index} = ${expression};`).join('\n')}
  endmodule`;
}

function benchOf(shown) {
  const outputs = shown.map((_, index) => `dut.y${index}`);
  const cycle = ([a, b, c], index) => `reset = ${Number(index === 0)}; a = 32'd${a}; b = 32'd${b}; c = ${c}; tick;`;
  return `module bench; reg clk = 1, reset; reg [31:0] a, b; reg [7:0] c;
    dut dut(.clk(clk), .reset(reset), .a(a), .b(b), .c(c));
    task tick; begin #1 clk = 0; #1 $display("${outputs.map(() => '%h').join(' ')}", ${outputs}); clk = 1; #1; end endtask
    initial begin #1; ${stimulus.map(cycle).join('\n')} end
  endmodule`;
}

/** Where Icarus has a value, ours must equal it whatever the unknowns are. Where it has x, ours must depend on them. */
async function expectEqualToIcarus(body, shown, modules = '') {
  const cwd = write({ 'dut.v': moduleOf(body, shown) + modules, 'bench.v': benchOf(shown) });
  execFileSync('iverilog', ['-o', 'bench.vvp', 'dut.v', 'bench.v'], { cwd, stdio: 'pipe' });
  const rows = execFileSync('vvp', ['-n', 'bench.vvp'], { cwd, encoding: 'utf8' }).trim().split('\n');
  const simulator = compile((await importVerilogModule(cwd, 'dut')).model, {});
  const [zeros, ones] = [0, 1].map((unknowns) => {
    simulator.powerOn(unknowns);
    return stimulus.map(([a, b, c], cycle) => {
      for (const [name, value] of Object.entries({ reset: BigInt(cycle === 0), a, b, c })) simulator.set(name, value);
      const value = simulator.evaluator();
      const outputs = shown.map((_, index) =>
        value(variable(`y${index}`, 64))
          .toString(16)
          .padStart(16, '0'),
      );
      simulator.run(1);
      return outputs;
    });
  });
  const differences = shown.flatMap((expression, index) => {
    const expected = rows.map((row) => row.split(' ')[index]);
    const isRight = (cycle) =>
      /[xz]/i.test(expected[cycle])
        ? zeros[cycle][index] !== ones[cycle][index]
        : zeros[cycle][index] === expected[cycle] && ones[cycle][index] === expected[cycle];
    const cycle = stimulus.findIndex((_, each) => each > 0 && !isRight(each));
    return cycle < 0 ? [] : [`${expression} in cycle ${cycle}: ${zeros[cycle][index]}, not ${expected[cycle]}`];
  });
  expect(differences).toEqual([]);
}

describe.skipIf(!icarusInstalled)('the import equals Icarus', () => {
  test('on every operator, signed and unsigned, at mixed widths', async () => {
    const operands = [
      ['a', 'b'],
      ['a', 'c'],
      ['$signed(a)', '$signed(b)'],
      ['$signed(c)', '$signed(a)'],
      ['$signed(a)', 'c'],
      ['c[0]', 'b[2:0]'],
    ];
    const binary = '+ - * / % & | ^ ~^ && || == != === !== < <= > >= << >> <<< >>>'.split(' ');
    const unary = '+ - ~ ! & | ^ ~& ~| ~^'.split(' ');
    await expectEqualToIcarus('wire [0:31] up = a; wire [39:8] high = a;', [
      ...binary.flatMap((operator) => operands.map(([left, right]) => `${left} ${operator} ${right}`)),
      ...binary.map((operator) => `{$signed(c) ${operator} $signed(b[4:0])}`),
      ...unary.flatMap((operator) => [`${operator}a`, `${operator}$signed(c)`, `{${operator}c}`]),
      ...['c ? a : b', 'c[0] ? $signed(a) : $signed(c)', 'c[0] ? $signed(a) >>> 4 : b', '2 ** c[4:0]', 'c ** 3'],
      ...['a[c[4:0]]', 'a[c[5:0]]', 'a[c[4:0] +: 8]', 'a[8 * c[1:0] + 7 -: 8]', 'up[c[4:0]]', 'high[c[5:0]]'],
      ...['{3{c}}', "c[0] ? a : 32'bx", "c[1] ? 32'bz : a"],
    ]);
  });

  test('on procedural code', async () => {
    const body = `
      reg [31:0] decoded, latched = 0, swapped, count, first, second, shifted, parts, rotated, restarted, forced;
      reg [7:0] bytes [0:3];
      integer i = 0, k;
      function [5:0] ones(input [31:0] value);
        integer n;
        begin ones = 0; for (n = 0; n < 32; n = n + 1) ones = ones + value[n]; end
      endfunction
      always @(*)
        casez (c[3:0])
          4'b1??0, 4'd1: decoded = a;
          default: decoded = 7;
          4'b01?1: case (1'b1) a[0]: decoded = b; b[0]: decoded = ~b; default: decoded = 0; endcase
        endcase
      always @(*) begin
        for (k = 0; k < 4; k = k + 1) bytes[k] = a[8 * k +: 8];
        swapped = {bytes[c[1:0]], bytes[1], bytes[2], bytes[3]};
        swapped[c[4:0]] = b[0];
      end
      always @(*) begin
        rotated = a;
        for (i = 0; i < c[4:0]; i = i + 1) rotated = {rotated[30:0], rotated[31]};
      end
      always @(*) if (reset || count[1] === 1) latched = reset ? 0 : count;
      always @(posedge clk) if (reset) count <= 0; else count <= count + 1;
      always @(posedge clk) begin first = a + 1; second <= first + b; end
      always @(posedge clk) if (reset) shifted <= 0;
      always @(posedge clk) if (!reset) shifted <= {shifted, c};
      always @(posedge reset) restarted <= 0;
      always @(posedge clk) if (!reset) restarted <= restarted + a;
      always @(*) if (reset) forced = 0;
      always @(posedge clk) if (!reset) forced <= forced + b;
      always @(posedge clk) parts[15:0] <= a;
      always @(posedge clk) parts[31:16] <= b;`;
    await expectEqualToIcarus(body, [
      'decoded',
      'swapped',
      'rotated',
      'latched',
      'second',
      'shifted',
      'parts',
      'restarted',
      'forced',
      'ones(a)',
    ]);
  });

  test('on memories', async () => {
    const body = `
      parameter WORDS = 12;
      reg [31:0] odd [4:WORDS + 3], half [0:15], direct [7:0], table_ [0:3], strided [0:7];
      reg [31:0] seen, old;
      reg [31:0] level [0:7];
      integer i, k;
      always @(*) if (reset) for (k = 0; k < 8; k = k + 1) level[k] = 2;
      always @(posedge clk) if (!reset && c == 1) level[a[2:0]] <= b;
      initial begin for (i = 3; i >= 0; i = i - 1) table_[i] = -1; table_[2] = 5; end
      always @(posedge clk)
        if (reset) begin
          for (i = 4; i <= WORDS + 3; i = i + 1) odd[i] <= 9;
          for (i = 0; i < 8; i = i + 1) begin half[i] <= 0; direct[i] = 1; end
          for (i = 0; i < 8; i = i + 4) if (c == 0 || c != 0) begin strided[i] <= 3; {strided[i + 1], strided[i + 2]} <= 0; end
        end else begin
          odd[c[4:0]] <= a;
          if (c[5]) half[c[2:0]][8 * b[1:0] +: 8] <= a[7:0];
          old = direct[c[2:0]];
          if (c[6]) direct[c[2:0]][15:0] = b; else if (c[7]) direct[a[2:0]] = b;
          seen <= direct[c[2:0]];
        end`;
    await expectEqualToIcarus(body, [
      'odd[b[4:0]]',
      'half[a[3:0]]',
      'level[c[2:0]]',
      'seen',
      'old',
      'table_[c[1:0]]',
      'strided[c[2:0]]',
    ]);
  });

  test('on falling edges and asynchronous clears', async () => {
    const body = `
      reg [31:0] file [0:3], early, late, cleared, after;
      reg clear;
      initial begin file[0] = 0; file[1] = 0; file[2] = 0; file[3] = 0; end
      always @(negedge clk) begin file[c[1:0]] <= file[c[3:2]] + a; early <= reset ? 0 : early + b; end
      always @(posedge clk) begin late <= file[b[1:0]] + early; clear <= c[4] || reset; after <= cleared; end
      always @(posedge clk or posedge clear) if (clear) cleared <= 1; else cleared <= cleared + a;`;
    await expectEqualToIcarus(body, ['file[c[1:0]]', 'early', 'late', 'cleared', 'after']);
  });

  test('on wiring', async () => {
    const body = `
      wire [32:0] carry = {a & b | (a ^ b) & carry[31:0], c[0]};
      wire [15:0] bundle = {bundle[7:0] + 8'd1, c};
      wire [31:0] p, q, bus, narrow, wide, backwards;
      assign p = c[0] ? a : q + 1;
      assign q = c[0] ? p + 1 : b;
      assign bus = c[1] ? a : 32'bz;
      assign bus = c[2] && !c[1] ? b : 32'bz;
      wire [31:0] maybe = c[3] ? a : 32'bx;
      wire gate;
      wire signed [7:0] negative = c;
      nand (gate, a[0], b[0], c[0]);
      child #(4) positional(clk, , a, narrow);
      child #(.WIDTH(32)) named(.clk(clk), .in(negative), .out(wide));
      child #(8) cast(.clk(clk), .in($signed(c)));
      reversed reversed(.in(a), .out(backwards));
      wire [31:0] peeked = named.hidden + named.log[c[0]] + reversed.KEY;`;
    const modules = `
      module child #(parameter WIDTH = 1) (input clk, input clear, input [WIDTH - 1:0] in, output reg [WIDTH - 1:0] out);
        wire [31:0] hidden = ~in + dut.b;
        reg [31:0] log [0:1];
        always @(posedge clk) begin if (clear) out <= 0; else out <= in; log[0] <= in; log[1] <= 4; end
      endmodule
      module reversed(input [31:0] in, input [31:0] out); parameter KEY = 7; assign out = ~in; endmodule`;
    const shown = [
      'carry',
      'bundle',
      'p',
      'q',
      'bus',
      "maybe === 32'bx",
      'gate',
      'narrow',
      'wide',
      'backwards',
      'peeked',
    ];
    await expectEqualToIcarus(body, shown, modules);
  });
});
