// A multi-cycle CPU for profile harris, outside the course's conventions: one memory for program and data,
// no prints, an asynchronous active-low reset, and registers that nothing clears. See adapter.yaml.
module system (
    input clock,
    input reset_n
);
  reg [31:0] memory[0:255];
  initial $readmemh("program.hex", memory);

  wire [31:0] address, store_data;
  wire store;
  processor cpu (
      .clock(clock), .reset_n(reset_n),
      .address(address), .word(memory[address[9:2]]), .store(store), .store_data(store_data)
  );

  always @(posedge clock) if (store) memory[address[9:2]] <= store_data;
endmodule

module processor (
    input         clock,
    input         reset_n,
    output [31:0] address,
    input  [31:0] word,
    output        store,
    output [31:0] store_data
);
  localparam FETCH = 3'd0, DECODE = 3'd1, EXECUTE = 3'd2, ACCESS = 3'd3, WRITE_BACK = 3'd4;
  localparam SPECIAL = 6'o00, J = 6'o02, BEQ = 6'o04, ADDI = 6'o10, LW = 6'o43, SW = 6'o53;

  reg [2:0] state;
  reg [31:0] pc, instr, a, b, result;
  reg [31:0] file[1:31];

  wire [5:0] op = instr[31:26];
  wire [4:0] rs = instr[25:21], rt = instr[20:16];
  wire [4:0] target = op == SPECIAL ? instr[15:11] : rt;
  wire [31:0] immediate = {{16{instr[15]}}, instr[15:0]};

  assign address    = state == FETCH ? pc : result;
  assign store      = state == ACCESS && op == SW;
  assign store_data = b;

  always @(posedge clock or negedge reset_n)
    if (!reset_n) begin
      state <= FETCH;
      pc    <= 0;
    end else
      case (state)
        FETCH: {state, pc} <= {DECODE, pc + 32'd4};
        DECODE: state <= EXECUTE;
        EXECUTE: begin
          if (op == J) pc <= {pc[31:28], instr[25:0], 2'b00};
          if (op == BEQ && a == b) pc <= pc + (immediate << 2);
          state <= op == LW || op == SW ? ACCESS : op == SPECIAL || op == ADDI ? WRITE_BACK : FETCH;
        end
        ACCESS: state <= op == LW ? WRITE_BACK : FETCH;
        default: state <= FETCH;
      endcase

  always @(posedge clock)
    case (state)
      FETCH: instr <= word;
      DECODE: begin
        a <= rs == 0 ? 0 : file[rs];
        b <= rt == 0 ? 0 : file[rt];
      end
      EXECUTE:
        case (op == SPECIAL ? instr[5:0] : 6'o00)
          6'o40:   result <= a + b;
          6'o42:   result <= a - b;
          6'o44:   result <= a & b;
          6'o45:   result <= a | b;
          6'o52:   result <= $signed(a) < $signed(b);
          default: result <= a + immediate;
        endcase
      ACCESS: result <= word;
      WRITE_BACK: if (target != 0) file[target] <= result;
    endcase
endmodule
