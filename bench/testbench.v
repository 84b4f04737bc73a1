// Runs each program of the workload for its number of cycles. The design prints its own writes.
module testbench;
  parameter PROGRAMS = 1;
  reg clk = 0, reset;
  reg [31:0] cycles[0:PROGRAMS-1];
  reg [8*16:1] file;
  integer n;
  mips cpu (.clk(clk), .reset(reset));

  task tick;
    begin
      #1 clk = 1;
      #1 clk = 0;
    end
  endtask

  initial begin
    $readmemh("cycles.hex", cycles);
    for (n = 0; n < PROGRAMS; n = n + 1) begin
      #1 $sformat(file, "%0d.hex", n);
      $readmemh(file, cpu.rom.words);
      reset = 1;
      tick;
      reset = 0;
      repeat (cycles[n]) tick;
    end
    $finish;
  end
endmodule
