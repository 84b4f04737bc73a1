// A testbench like the course's, for a CPU that loads code.txt and prints its own writes.
module testbench;
  reg clk = 0, reset = 1;
  integer cycles;
  mips cpu (.clk(clk), .reset(reset));
  always #5 clk = !clk;
  initial begin
    if (!$value$plusargs("cycles=%d", cycles)) $finish;
    #52 reset = 0;
    #(10 * cycles) $finish;
  end
endmodule
