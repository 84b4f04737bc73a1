/** What grading comes to. It is part of the JSON of `--json`. */
import type { Checked } from './checked.js';

/** What one submission came to. */
export interface Row {
  submission: string;
  /** `error` is a design that does not load; `timeout`, `memory` and `crash` are checks that were ended. */
  verdict: 'pass' | 'fail' | 'inconclusive' | 'error' | 'timeout' | 'memory' | 'crash';
  profile?: string;
  /** What it was held to. A row of a submission that did not load has none. */
  checked?: Checked;
  findings: number;
  /** The instructions at fault. */
  instructions: string[];
  proofs?: string;
  /** The first finding or error. */
  message: string;
  seconds: number;
  /** The submission's page, relative to the output folder. */
  report?: string;
}

export interface Graded {
  rows: Row[];
  /** How many rows were kept from an earlier run, and how many are still to do after an interruption. */
  resumed: number;
  pending: number;
  /** The files that are no design. */
  skipped: string[];
}
