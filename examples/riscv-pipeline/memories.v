module rom (
    input  [31:0] pc,
    output [31:0] instr
);
  reg [31:0] words[0:1023];
  initial $readmemh("code.txt", words);
  assign instr = words[pc[11:2]];
endmodule

// funct3 gives the size of an access in its low bits, and in its high bit whether a load is unsigned.
module ram (
    input         clk,
    input         reset,
    input  [ 2:0] funct3,
    input  [31:0] address,
    input         write,
    input  [31:0] value,
    output [31:0] loaded
);
  reg  [31:0] words[0:1023];
  wire [31:0] word = words[address[11:2]];
  wire [ 4:0] lane = {address[1:0], 3'b000};

  wire [31:0] lowered = word >> lane;
  assign loaded = funct3[1] ? word
                : funct3[0] ? {{16{!funct3[2] && lowered[15]}}, lowered[15:0]}
                : {{24{!funct3[2] && lowered[7]}}, lowered[7:0]};

  wire [31:0] mask = (funct3[1] ? 32'hffffffff : funct3[0] ? 32'hffff : 32'hff) << lane;
  integer i;
  always @(posedge clk)
    if (reset) for (i = 0; i < 1024; i = i + 1) words[i] <= 0;
    else if (write) words[address[11:2]] <= word & ~mask | value << lane & mask;
endmodule
