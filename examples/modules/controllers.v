// One controller in three styles.

module by_case (
    input [5:0] op, funct,
    input zero,
    output reg reg_write, mem_write, use_imm, sign_ext, branch,
    output reg [1:0] alu_op
);
  always @* begin
    {reg_write, mem_write, use_imm, sign_ext, branch, alu_op} = 0;
    case (op)
      6'h00: begin
        reg_write = funct == 6'h20 || funct == 6'h22;
        alu_op[0] = funct[1];
      end
      6'h0d: {reg_write, use_imm, alu_op} = 4'b11_10;
      6'h23: {reg_write, use_imm, sign_ext} = 3'b111;
      6'h2b: {mem_write, use_imm, sign_ext} = 3'b111;
      6'h04: {branch, alu_op} = {zero, 2'b01};
    endcase
  end
endmodule

module by_assign (
    input [5:0] opcode, func,
    input zero,
    output RegWrite, MemWrite, UseImm, SignExt, Branch,
    output [1:0] ALUOp
);
  wire add = opcode == 0 && func == 6'b100000;
  wire sub = opcode == 0 && func == 6'b100010;
  wire ori = opcode == 6'b001101;
  wire lw = opcode == 6'b100011;
  wire sw = opcode == 6'b101011;
  wire beq = opcode == 6'b000100;

  assign RegWrite = add | sub | ori | lw;
  assign MemWrite = sw;
  assign UseImm = ori | lw | sw;
  assign SignExt = ~ori;
  assign ALUOp = {ori, sub | beq};
  assign Branch = beq & zero;
endmodule

`define ADD 12'b000000_100000
`define SUB 12'b000000_100010
`define ORI 12'b001101_??????
`define LW 12'b100011_??????
`define SW 12'b101011_??????
`define BEQ 12'b000100_??????

module by_macro (
    input [5:0] op, funct,
    input equal,
    output RegWrite, MemWrite, UseImm, SignExt, taken,
    output [1:0] ALUOp
);
  reg [6:0] lines;
  assign {RegWrite, MemWrite, UseImm, SignExt, ALUOp, taken} = lines;

  always @*
    casez ({op, funct})
      `ADD: lines = 7'b100x_00_0;
      `SUB: lines = 7'b100x_01_0;
      `ORI: lines = 7'b1010_10_0;
      `LW: lines = 7'b1011_00_0;
      `SW: lines = 7'b0111_00_0;
      `BEQ: lines = {6'b000x_01, equal};
      default: lines = 0;
    endcase
endmodule
