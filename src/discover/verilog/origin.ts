import type { Model } from '../../core/model/model.js';
import type { Layout } from '../../frontend/verilog/layout.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';

/** What a Verilog design was made from. Repairs need its text, and the logic that a bug has left unused. */
export interface Origin {
  hierarchy: Hierarchy;
  whole: Model;
  /** Absent unless its parts are plain arrays, as a testbench for Icarus needs them. */
  layout?: Layout;
}

/** By a design's `files`. It is kept beside the design, which has to stay small enough to send to workers. */
export const origins = new WeakMap<string[], Origin>();
