// A five-stage pipeline with no delay slot, for profile harris. It fetches on as if no branch were taken.
// A jump is decided in D and throws one instruction away; a branch is decided in M and throws three away.
// A name's prefix is its stage. A target of 0 means that no register is written.
module cpu (
    input clock,
    input reset
);
  localparam SPECIAL = 6'o00, J = 6'o02, BEQ = 6'o04, ADDI = 6'o10, LW = 6'o43, SW = 6'o53;
  localparam ADD = 6'o40, SUB = 6'o42, AND = 6'o44, OR = 6'o45, SLT = 6'o52;

  reg [31:0] instructions[0:255];
  reg [31:0] data[0:255];
  reg [31:0] file[1:31];
  initial $readmemh("program.hex", instructions);

  reg [31:0] f_pc;
  reg [31:0] d_instr, d_next;
  reg [31:0] e_next, e_rs_read, e_rt_read, e_immediate;
  reg [ 5:0] e_operation;
  reg [ 4:0] e_rs, e_rt, e_target;
  reg        e_uses_immediate, e_loads, e_stores, e_branches;
  reg [31:0] m_result, m_rt_value, m_destination;
  reg [ 4:0] m_target;
  reg        m_loads, m_stores, m_taken;
  reg [31:0] w_result;
  reg [ 4:0] w_target;

  // Decode. The register file passes on what is being written.
  wire [5:0] d_op = d_instr[31:26];
  wire [4:0] d_rs = d_instr[25:21], d_rt = d_instr[20:16];
  wire [4:0] d_target = d_op == SPECIAL ? d_instr[15:11] : d_op == ADDI || d_op == LW ? d_rt : 5'd0;
  wire [31:0] d_rs_value = d_rs == 0 ? 0 : d_rs == w_target ? w_result : file[d_rs];
  wire [31:0] d_rt_value = d_rt == 0 ? 0 : d_rt == w_target ? w_result : file[d_rt];
  wire d_jumps = d_op == J;
  wire d_reads_rt = d_op == SPECIAL || d_op == BEQ || d_op == SW;
  wire stall = e_loads && e_target != 0 && !d_jumps && (e_target == d_rs || d_reads_rt && e_target == d_rt);

  // Execute. The youngest writer wins.
  wire [31:0] e_rs_value = e_rs == 0 ? 0 : e_rs == m_target ? m_result : e_rs == w_target ? w_result : e_rs_read;
  wire [31:0] e_rt_value = e_rt == 0 ? 0 : e_rt == m_target ? m_result : e_rt == w_target ? w_result : e_rt_read;
  wire [31:0] e_operand = e_uses_immediate ? e_immediate : e_rt_value;
  reg  [31:0] e_result;
  always @(*)
    case (e_operation)
      SUB:     e_result = e_rs_value - e_operand;
      AND:     e_result = e_rs_value & e_operand;
      OR:      e_result = e_rs_value | e_operand;
      SLT:     e_result = $signed(e_rs_value) < $signed(e_operand);
      default: e_result = e_rs_value + e_operand;
    endcase

  always @(posedge clock) begin
    if (reset) f_pc <= 0;
    else if (m_taken) f_pc <= m_destination;
    else if (d_jumps) f_pc <= {d_next[31:28], d_instr[25:0], 2'b00};
    else if (!stall) f_pc <= f_pc + 4;

    if (reset || m_taken || d_jumps) d_instr <= 0;
    else if (!stall) {d_instr, d_next} <= {instructions[f_pc[9:2]], f_pc + 32'd4};

    if (reset || m_taken || stall) {e_target, e_loads, e_stores, e_branches} <= 0;
    else {e_target, e_loads, e_stores, e_branches} <= {d_target, d_op == LW, d_op == SW, d_op == BEQ};
    {e_next, e_rs, e_rt, e_rs_read, e_rt_read} <= {d_next, d_rs, d_rt, d_rs_value, d_rt_value};
    e_immediate      <= {{16{d_instr[15]}}, d_instr[15:0]};
    e_uses_immediate <= d_op != SPECIAL;
    e_operation      <= d_op == SPECIAL ? d_instr[5:0] : ADD;

    if (reset || m_taken) {m_target, m_stores, m_taken} <= 0;
    else {m_target, m_stores, m_taken} <= {e_target, e_stores, e_branches && e_rs_value == e_rt_value};
    {m_result, m_rt_value, m_loads} <= {e_result, e_rt_value, e_loads};
    m_destination <= e_next + (e_immediate << 2);

    if (m_stores) data[m_result[9:2]] <= m_rt_value;
    w_target <= reset ? 5'd0 : m_target;
    w_result <= m_loads ? data[m_result[9:2]] : m_result;

    if (w_target != 0) file[w_target] <= w_result;
  end
endmodule
