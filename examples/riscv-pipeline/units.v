module alu (
    input      [ 3:0] op,
    input      [31:0] a,
    input      [31:0] b,
    output reg [31:0] result
);
  always @(*)
    case (op)
      4'b1000: result = a - b;
      4'b0001: result = a << b[4:0];
      4'b0010: result = $signed(a) < $signed(b);
      4'b0011: result = a < b;
      4'b0100: result = a ^ b;
      4'b0101: result = a >> b[4:0];
      4'b1101: result = $signed(a) >>> b[4:0];
      4'b0110: result = a | b;
      4'b0111: result = a & b;
      default: result = a + b;
    endcase
endmodule

module comparator (
    input  [ 2:0] funct3,
    input  [31:0] a,
    input  [31:0] b,
    output        holds
);
  wire less = funct3[1] ? a < b : $signed(a) < $signed(b);
  assign holds = (funct3[2] ? less : a == b) ^ funct3[0];
endmodule

// A register reads as the value that is being written to it.
module register_file (
    input         clk,
    input         reset,
    input  [ 4:0] rs1,
    input  [ 4:0] rs2,
    output [31:0] rs1_value,
    output [31:0] rs2_value,
    input  [ 4:0] target,
    input  [31:0] value
);
  reg [31:0] registers[0:31];
  assign rs1_value = rs1 == target ? value : registers[rs1];
  assign rs2_value = rs2 == target ? value : registers[rs2];

  integer i;
  always @(posedge clk)
    if (reset) for (i = 0; i < 32; i = i + 1) registers[i] <= 0;
    else if (target != 0) registers[target] <= value;
endmodule
