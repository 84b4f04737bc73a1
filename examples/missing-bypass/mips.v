// The pipeline of ../five-stage, with one bypass left out on purpose.
// A name's prefix is its stage. A target of 0 means that no register is written.
`include "codes.vh"

module mips (
    input clk,
    input reset
);
  reg [31:0] f_pc;
  reg [31:0] d_pc, d_instr;
  reg [31:0] e_pc, e_rs_read, e_rt_read, e_immediate;
  reg [ 4:0] e_rs, e_rt, e_target;
  reg [ 1:0] e_result_from, e_alu_op, e_tnew;
  reg        e_mem_write, e_use_immediate;
  reg [31:0] m_pc, m_result, m_rt_read;
  reg [ 4:0] m_rt, m_target;
  reg        m_mem_write, m_loads;
  reg [31:0] w_pc, w_result;
  reg [ 4:0] w_target;

  wire [31:0] e_link = e_pc + 8;

  // Fetch
  wire [31:0] f_instr;
  rom rom (.pc(f_pc), .instr(f_instr));

  // Decode
  wire [4:0] d_rs = d_instr[25:21], d_rt = d_instr[20:16];
  wire [4:0] d_target;
  wire [1:0] d_result_from, d_alu_op, d_next_from, d_tuse_rs, d_tuse_rt, d_tnew;
  wire d_mem_write, d_use_immediate, d_sign_extend;
  decoder decoder (
      .instr(d_instr), .target(d_target), .mem_write(d_mem_write), .use_immediate(d_use_immediate),
      .sign_extend(d_sign_extend), .result_from(d_result_from), .alu_op(d_alu_op), .next_from(d_next_from),
      .tuse_rs(d_tuse_rs), .tuse_rt(d_tuse_rt), .tnew(d_tnew)
  );

  wire [31:0] d_rs_read, d_rt_read;
  grf grf (
      .clk(clk), .reset(reset), .pc(w_pc), .target(w_target), .value(w_result),
      .rs(d_rs), .rt(d_rt), .rs_value(d_rs_read), .rt_value(d_rt_read)
  );

  // The youngest writer wins. A value that is not ready yet is bypassed again in a later stage.
  wire [31:0] d_rs_value = d_rs == 0 ? 0
                         : d_rs == e_target ? e_link
                         : d_rs == m_target ? m_result
                         : d_rs == w_target ? w_result
                         : d_rs_read;
  wire [31:0] d_rt_value = d_rt == 0 ? 0
                         : d_rt == e_target ? e_link
                         : d_rt == m_target ? m_result
                         : d_rt == w_target ? w_result
                         : d_rt_read;

  wire rs_waits = d_rs != 0 && (d_rs == e_target && d_tuse_rs < e_tnew || d_rs == m_target && d_tuse_rs < m_loads);
  wire rt_waits = d_rt != 0 && (d_rt == e_target && d_tuse_rt < e_tnew || d_rt == m_target && d_tuse_rt < m_loads);
  wire stall = rs_waits || rt_waits;

  wire [31:0] d_immediate = {{16{d_sign_extend & d_instr[15]}}, d_instr[15:0]};
  reg  [31:0] next_pc;
  always @(*)
    case (d_next_from)
      `NEXT_BRANCH:   next_pc = d_rs_value == d_rt_value ? f_pc + (d_immediate << 2) : f_pc + 4;
      `NEXT_JUMP:     next_pc = {f_pc[31:28], d_instr[25:0], 2'b00};
      `NEXT_REGISTER: next_pc = d_rs_value;
      default:        next_pc = f_pc + 4;
    endcase

  // Execute
  wire [31:0] e_rs_value = e_rs == 0 ? 0
                         : e_rs == m_target ? m_result
                         : e_rs == w_target ? w_result
                         : e_rs_read;
  wire [31:0] e_rt_value = e_rt == 0 ? 0
                         : e_rt == w_target ? w_result
                         : e_rt_read;
  wire [31:0] e_alu_result;
  alu alu (.op(e_alu_op), .a(e_rs_value), .b(e_use_immediate ? e_immediate : e_rt_value), .result(e_alu_result));

  // Memory
  wire [31:0] m_rt_value = m_rt != 0 && m_rt == w_target ? w_result : m_rt_read;
  wire [31:0] m_loaded;
  ram ram (
      .clk(clk), .reset(reset), .pc(m_pc),
      .address(m_result), .write(m_mem_write), .value(m_rt_value), .loaded(m_loaded)
  );

  always @(posedge clk) begin
    if (reset) begin
      f_pc    <= 32'h3000;
      d_instr <= 0;
    end else if (!stall) begin
      f_pc    <= next_pc;
      d_pc    <= f_pc;
      d_instr <= f_instr;
    end

    e_target        <= reset || stall ? 5'd0 : d_target;
    e_mem_write     <= reset || stall ? 1'b0 : d_mem_write;
    e_pc            <= d_pc;
    e_rs            <= d_rs;
    e_rt            <= d_rt;
    e_rs_read       <= d_rs_value;
    e_rt_read       <= d_rt_value;
    e_immediate     <= d_immediate;
    e_use_immediate <= d_use_immediate;
    e_alu_op        <= d_alu_op;
    e_result_from   <= d_result_from;
    e_tnew          <= d_tnew;

    m_target    <= reset ? 5'd0 : e_target;
    m_mem_write <= reset ? 1'b0 : e_mem_write;
    m_pc        <= e_pc;
    m_rt        <= e_rt;
    m_rt_read   <= e_rt_value;
    m_result    <= e_result_from == `FROM_LINK ? e_link : e_alu_result;
    m_loads     <= e_result_from == `FROM_MEMORY;

    w_target <= reset ? 5'd0 : m_target;
    w_pc     <= m_pc;
    w_result <= m_loads ? m_loaded : m_result;
  end
endmodule
