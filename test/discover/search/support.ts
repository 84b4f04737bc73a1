import { expect } from 'vitest';

/** A correct single-cycle CPU from the textbook. The comments mark where edits go. */
export const TEXTBOOK = `
module cpu(input clk, input reset /* ports */);
  reg [31:0] pc, r[0:31], value;
  reg write;
  wire [31:0] w, loaded;
  wire [5:0] op = w[31:26], fn = w[5:0];
  wire [4:0] rs = w[25:21], rt = w[20:16], target = op == 0 ? w[15:11] : rt;
  wire [31:0] a = rs == 0 ? 0 : r[rs], b = rt == 0 ? 0 : r[rt], imm = {{16{w[15]}}, w[15:0]};
  wire [31:0] address = a + imm, next = pc + 4;
  wire store = !reset && op == 6'h2b;
  ROM
  RAM
  always @(*) begin
    write = 1;
    value = address;
    case (op)
      6'h00: case (fn)
        6'h20: value = a + b;
        6'h22: value = a - b;
        6'h24: value = a & b;
        6'h25: value = a | b;
        6'h2a: value = $signed(a) < $signed(b);
        default: write = 0;
      endcase
      6'h08: value = address;
      6'h23: value = loaded;
      default: write = 0;
    endcase
  end
  always @(posedge clk) if (!reset && write) r[target] <= value;
  always @(posedge clk)
    pc <= reset ? 0 : op == 6'h02 ? {next[31:28], w[25:0], 2'b00} : op == 6'h04 && a == b ? next + (imm << 2) : next;
endmodule`;

const ROM = 'reg [31:0] code[0:255]; initial $readmemh("code.hex", code); assign w = code[pc[9:2]];';
export const RAM = `reg [31:0] data[0:255]; assign loaded = data[address[9:2]];
  always @(posedge clk) if (store) data[address[9:2]] <= b;`;

export function edited(text, ...edits) {
  return edits.reduce((sofar, [from, to]) => {
    expect(sofar).toContain(from);
    return sofar.replace(from, () => to);
  }, text);
}

/** `ports` and `more` are added to the module and after it. */
export function textbook({ rom = ROM, ram = RAM, ports = '', more = '', edits = [] }) {
  return `${edited(TEXTBOOK, ['ROM', rom], ['RAM', ram], ['/* ports */', ports], ...edits)}\n${more}`;
}
