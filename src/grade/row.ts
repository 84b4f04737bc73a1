import type { LoadOptions } from '../design/design.js';
import type { Budget } from '../result/budget.js';

/** What one submission came to. */
export interface Row {
  submission: string;
  /** `error` is a design that does not load; `timeout`, `memory` and `crash` are checks that were ended. */
  verdict: 'pass' | 'fail' | 'inconclusive' | 'error' | 'timeout' | 'memory' | 'crash';
  profile?: string;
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

export type Grade = Omit<Row, 'submission' | 'seconds' | 'report'>;

export interface Limits {
  seconds: number;
  megabytes: number;
}

/** What the process that checks one submission is told. */
export interface Job {
  path: string;
  out: string;
  options: LoadOptions & Pick<Budget, 'seed' | 'runs' | 'time'> & { corpus?: string[] };
  limits: Limits;
}

/** What that process writes to its standard output when it ends itself for taking too much memory. */
export const OUT_OF_MEMORY = 'out of memory';

export function unchecked(verdict: Row['verdict'], message: string): Grade {
  return { verdict, findings: 0, instructions: [], message };
}
