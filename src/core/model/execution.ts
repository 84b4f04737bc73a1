/** What goes into a run and what comes out, for the golden model and for designs alike. */

export interface Program {
  /** From the reset address on. The program ends when it runs past the last word; the rest of the ROM is zero. */
  words: ArrayLike<number>;
  /** From the exception handler's address on. */
  handler?: ArrayLike<number>;
  /** From the start of data memory on. */
  data?: ArrayLike<number>;
}

/** Everything besides the program that decides a design's run. Plain JSON, since findings store it. */
export interface Stimulus {
  /** Chooses the value of every `x` and of state without an initial value: 0 all zeros, 1 all ones, else mixed. */
  unknowns?: number;
  /** Hexadecimal values for particular `x` inputs or uninitialised registers, over those of `unknowns`. */
  fixed?: Record<string, string>;
  /** The cycles in which the interrupt line rises, ascending. */
  interrupts?: number[];
  /** Run this many cycles, reset, and only then run the program for the record. */
  resetAfter?: number;
}

export interface TestCase {
  program: Program;
  stimulus: Stimulus;
}

export const STREAMS = ['registers', 'memory'] as const;

/** Each write takes this many numbers in a `WriteLog`: PC, target, value, time. */
export const WRITE_SIZE = 4;

/**
 * Writes in order. The target is a register number or a word-aligned byte address. The time is the cycle for a
 * design and the count of earlier instructions for the golden model. A design that tells no PC logs 0.
 */
export interface WriteLog {
  entries: Uint32Array;
  count: number;
}

const COLUMNS = { pc: 0, target: 1, value: 2, time: 3 };

export function columnOf({ entries, count }: WriteLog, column: keyof typeof COLUMNS): number[] {
  return Array.from({ length: count }, (_, i) => entries[i * WRITE_SIZE + COLUMNS[column]]);
}

/** The outcome of a run. Its producer reuses the buffers, so it is valid until that producer's next run. */
export interface Trace {
  /** Never a write to register 0. */
  registers: WriteLog;
  memory: WriteLog;
  /** Cycles of a design, or instructions of the golden model. */
  steps: number;
  /** `hang`: a design stopped fetching. `unpredictable`: the golden model met what the spec leaves open. */
  end: 'finished' | 'idle' | 'limit' | 'hang' | 'unpredictable';
}
