// Subtraction shares the adder.
module alu (
    input [31:0] a, b,
    input [1:0] alu_op,
    output [31:0] result,
    output zero
);
  wire subtract = alu_op[0];
  wire [31:0] sum = a + (b ^ {32{subtract}}) + {31'b0, subtract};

  assign result = alu_op[1] ? a | b : sum;
  assign zero = ~|result;
endmodule
