// A testbench like the course's, for a CPU with its memories outside. It interrupts once at each address of targets.txt.
module testbench;
  reg clk = 0, reset = 1, interrupt = 0;
  reg [31:0] code[0:4095], data[0:4095], targets[0:15], merged;
  integer cycles, i, next = 0;
  wire [31:0] pc, fetch, address, stored, store_pc, line_address, value, write_pc;
  wire [31:0] offset = fetch - 32'h3000;
  wire [3:0] lanes, line_lanes;
  wire [4:0] target;
  wire write;
  mips cpu (
      .clk(clk), .reset(reset), .interrupt(interrupt), .macroscopic_pc(pc),
      .i_inst_addr(fetch), .i_inst_rdata(code[offset[13:2]]),
      .m_data_addr(address), .m_data_rdata(data[address[13:2]]), .m_data_wdata(stored), .m_data_byteen(lanes),
      .m_int_addr(line_address), .m_int_byteen(line_lanes), .m_inst_addr(store_pc),
      .w_grf_we(write), .w_grf_addr(target), .w_grf_wdata(value), .w_inst_addr(write_pc)
  );

  always #5 clk = !clk;
  initial begin
    for (i = 0; i < 4096; i = i + 1) {code[i], data[i]} = 0;
    $readmemh("code.txt", code);
    $readmemh("targets.txt", targets);
    if (!$value$plusargs("cycles=%d", cycles)) $finish;
    #52 reset = 0;
    #(10 * cycles) $finish;
  end

  always @(posedge clk) if (!reset) begin
    if (write) $display("@%h: $%d <= %h", write_pc, target, value);
    if (lanes != 0) begin
      merged = data[address[13:2]];
      for (i = 0; i < 4; i = i + 1) if (lanes[i]) merged[8*i+:8] = stored[8*i+:8];
      data[address[13:2]] <= merged;
      $display("@%h: *%h <= %h", store_pc, address & ~32'd3, merged);
    end
    if (line_lanes != 0 && line_address[31:2] == 32'h7f20 >> 2) interrupt <= 0;
  end

  always @(negedge clk) if (!reset && !interrupt && pc[31:2] == targets[next][31:2]) begin
    interrupt = 1;
    next = next + 1;
  end
endmodule
