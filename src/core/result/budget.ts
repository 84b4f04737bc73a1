import type { Control } from './result.js';

/** How much work a check may do. What is left out gets a default that suits the design. */
export interface Budget extends Control {
  seed?: number;
  /** The number of random programs. */
  runs?: number;
  /** Seconds, for fuzzing and for proving each. */
  time?: number;
  /** Threads. Findings do not depend on their number. */
  workers?: number;
}
