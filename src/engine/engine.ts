import type { TestCase, Trace, WriteLog } from '../core/model/execution.js';
import type { Term } from '../core/model/term.js';

/** What a check may ask of an engine, besides running programs. */
export interface Abilities {
  /** It runs the design's model, which can then also be proved, mutated and looked into. */
  model: boolean;
  /** It runs thousands of programs a second, and on any thread. */
  fast: boolean;
}

/** Whatever runs programs on a design. */
export interface Engine {
  readonly abilities: Abilities;
  /** The trace is valid until the next run. `maxCycles` does not count those before a `resetAfter`. */
  run(test: TestCase, maxCycles: number): Trace;
  /**
   * For a design with an interrupt line: `interrupt.pc`, the line, its acknowledgement and the cycle, for each cycle of
   * the last run in which either of the first two changed or the third held.
   */
  readonly probe?: WriteLog;
}

/** An engine that has the `model` ability. */
export interface ModelEngine extends Engine {
  /** Powers on, loads the program and resets. Cycle 0 comes next. */
  start(test: TestCase): void;
  /** Runs one cycle, unless the run has ended; then it returns false. */
  step(): boolean;
  /** The value of a term over the design's names, in the cycle that comes next. */
  value(term: Term): bigint;
}

export function runsModel(engine: Engine): engine is ModelEngine {
  return engine.abilities.model;
}
