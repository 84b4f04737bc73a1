/** What every testbench keeps to, be it compiled into a model or written as Verilog for Icarus. */

/** How often fetch moves outside the program before a pipeline is drained. A handler may yet call it back. */
export const DRAIN_MOVES = { plain: 8, withHandler: 16 };

/** Longer than any stall, even behind two dividers that take a cycle for each bit. */
export const HANG_CYCLES = 256;

/** The top module of a Verilog testbench. */
export const BENCH = 'cpucheck_bench';

/** Every run gives each of these to that module as a `+name=value` argument. */
export const SETTINGS = [
  'cycles',
  'length',
  'handlerStart',
  'handlerLength',
  'handler',
  'brink',
  'drain',
  'resetAfter',
  'hasData',
] as const;
