/** What a gate comes to. It is part of the JSON of `--json`. */
import type { Position } from '../input/diagnostic.js';
import type { Finding } from './finding.js';
import type { Result } from './result.js';

/** One thing that the gate asks for, which is one test case in JUnit. */
export interface Requirement {
  design: string;
  name: string;
  /** `error` is for a design that did not load. */
  status: 'pass' | 'fail' | 'error';
  message: string;
  at?: Position;
  finding?: Finding;
}

/** Its `findings` are the new ones. */
export interface GateResult extends Result {
  known: Finding[];
  requirements: Requirement[];
}
