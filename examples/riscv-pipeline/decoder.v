// A register number of 0 means that the instruction has no such operand. fence does nothing.
module decoder (
    input  [31:0] instr,
    output [ 4:0] rs1,
    output [ 4:0] rs2,
    output [ 4:0] target,
    output [31:0] immediate,
    output [ 3:0] alu_op,
    output        from_pc,
    output        from_zero,
    output        use_immediate,
    output        loads,
    output        stores,
    output        branches,
    output        jumps
);
  wire [6:0] opcode = instr[6:0];
  wire [2:0] funct3 = instr[14:12];
  wire op = opcode == 7'b0110011, op_imm = opcode == 7'b0010011;
  wire lui = opcode == 7'b0110111, auipc = opcode == 7'b0010111;
  wire jal = opcode == 7'b1101111, jalr = opcode == 7'b1100111;
  assign loads    = opcode == 7'b0000011;
  assign stores   = opcode == 7'b0100011;
  assign branches = opcode == 7'b1100011;
  assign jumps    = jal || jalr;

  assign rs1    = op || op_imm || loads || stores || branches || jalr ? instr[19:15] : 5'd0;
  assign rs2    = op || stores || branches ? instr[24:20] : 5'd0;
  assign target = op || op_imm || loads || jumps || lui || auipc ? instr[11:7] : 5'd0;

  assign immediate = lui || auipc ? {instr[31:12], 12'b0}
                   : jal ? {{12{instr[31]}}, instr[19:12], instr[20], instr[30:21], 1'b0}
                   : branches ? {{20{instr[31]}}, instr[7], instr[30:25], instr[11:8], 1'b0}
                   : stores ? {{20{instr[31]}}, instr[31:25], instr[11:7]}
                   : {{20{instr[31]}}, instr[31:20]};

  // All else adds, for an address or a target. In addi, bit 30 belongs to the immediate.
  assign alu_op        = op || op_imm ? {instr[30] && (op || funct3 == 3'b101), funct3} : 4'b0000;
  assign from_pc       = auipc || jal || branches;
  assign from_zero     = lui;
  assign use_immediate = !op;
endmodule
