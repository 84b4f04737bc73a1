// A five-stage RV32I pipeline. Branches and jumps resolve in E, and flush the two instructions behind them.
// A name's prefix is its stage. A target of 0 means that no register is written.
module core (
    input clk,
    input reset
);
  localparam NOP = 32'h00000013;

  reg [31:0] f_pc;
  reg [31:0] d_pc, d_instr;
  reg [31:0] e_pc, e_rs1_read, e_rs2_read, e_immediate;
  reg [ 4:0] e_rs1, e_rs2, e_target;
  reg [ 3:0] e_alu_op;
  reg [ 2:0] e_funct3;
  reg        e_from_pc, e_from_zero, e_use_immediate, e_loads, e_stores, e_branches, e_jumps;
  reg [31:0] m_result, m_rs2_value;
  reg [ 4:0] m_target;
  reg [ 2:0] m_funct3;
  reg        m_loads, m_stores;
  reg [31:0] w_result;
  reg [ 4:0] w_target;

  // Fetch
  wire [31:0] f_instr;
  rom rom (.pc(f_pc), .instr(f_instr));

  // Decode
  wire [31:0] d_immediate;
  wire [4:0] d_rs1, d_rs2, d_target;
  wire [3:0] d_alu_op;
  wire d_from_pc, d_from_zero, d_use_immediate, d_loads, d_stores, d_branches, d_jumps;
  decoder decoder (
      .instr(d_instr), .rs1(d_rs1), .rs2(d_rs2), .target(d_target), .immediate(d_immediate), .alu_op(d_alu_op),
      .from_pc(d_from_pc), .from_zero(d_from_zero), .use_immediate(d_use_immediate),
      .loads(d_loads), .stores(d_stores), .branches(d_branches), .jumps(d_jumps)
  );

  wire [31:0] d_rs1_read, d_rs2_read;
  register_file register_file (
      .clk(clk), .reset(reset), .target(w_target), .value(w_result),
      .rs1(d_rs1), .rs2(d_rs2), .rs1_value(d_rs1_read), .rs2_value(d_rs2_read)
  );

  // A loaded value can be bypassed only from W.
  wire stall = e_loads && e_target != 0 && (d_rs1 == e_target || d_rs2 == e_target);

  // Execute. The youngest writer wins.
  wire [31:0] e_rs1_value = e_rs1 == 0 ? 0
                          : e_rs1 == m_target ? m_result
                          : e_rs1 == w_target ? w_result
                          : e_rs1_read;
  wire [31:0] e_rs2_value = e_rs2 == 0 ? 0
                          : e_rs2 == m_target ? m_result
                          : e_rs2 == w_target ? w_result
                          : e_rs2_read;
  wire [31:0] e_alu_result;
  alu alu (
      .op(e_alu_op), .a(e_from_zero ? 32'd0 : e_from_pc ? e_pc : e_rs1_value),
      .b(e_use_immediate ? e_immediate : e_rs2_value), .result(e_alu_result)
  );
  wire e_holds;
  comparator comparator (.funct3(e_funct3), .a(e_rs1_value), .b(e_rs2_value), .holds(e_holds));
  wire flush = e_jumps || e_branches && e_holds;

  // Memory
  wire [31:0] m_loaded;
  ram ram (
      .clk(clk), .reset(reset), .funct3(m_funct3),
      .address(m_result), .write(m_stores), .value(m_rs2_value), .loaded(m_loaded)
  );

  wire bubble = reset || flush || stall;
  always @(posedge clk) begin
    if (reset || flush) begin
      f_pc    <= reset ? 32'd0 : {e_alu_result[31:1], 1'b0};
      d_instr <= NOP;
    end else if (!stall) begin
      f_pc    <= f_pc + 4;
      d_pc    <= f_pc;
      d_instr <= f_instr;
    end

    e_target        <= bubble ? 5'd0 : d_target;
    e_loads         <= !bubble && d_loads;
    e_stores        <= !bubble && d_stores;
    e_branches      <= !bubble && d_branches;
    e_jumps         <= !bubble && d_jumps;
    e_pc            <= d_pc;
    e_rs1           <= d_rs1;
    e_rs2           <= d_rs2;
    e_rs1_read      <= d_rs1_read;
    e_rs2_read      <= d_rs2_read;
    e_immediate     <= d_immediate;
    e_alu_op        <= d_alu_op;
    e_funct3        <= d_instr[14:12];
    e_from_pc       <= d_from_pc;
    e_from_zero     <= d_from_zero;
    e_use_immediate <= d_use_immediate;

    m_target    <= reset ? 5'd0 : e_target;
    m_stores    <= !reset && e_stores;
    m_loads     <= e_loads;
    m_funct3    <= e_funct3;
    m_rs2_value <= e_rs2_value;
    m_result    <= e_jumps ? e_pc + 4 : e_alu_result;

    w_target <= reset ? 5'd0 : m_target;
    w_result <= m_loads ? m_loaded : m_result;
  end
endmodule
