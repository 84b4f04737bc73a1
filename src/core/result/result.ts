/** What checks return. It is the JSON of `--json`, so fields may be added but never changed. */
import type { Diagnostic } from '../input/diagnostic.js';
import type { Checked } from './checked.js';
import type { Finding, Witness } from './finding.js';
import type { Proof } from './proof.js';
import { holds } from './proof.js';

export interface Stats {
  programs: number;
  /** Executed and compared. */
  instructions: number;
  cycles: number;
  /** Time spent fuzzing. */
  seconds: number;
}

/** A class of instruction reading an operand that another class wrote `distance` instructions before. */
export interface HazardCase {
  producer: string;
  consumer: string;
  operand: string;
  distance: number;
  /** How often it ran in the programs surveyed. */
  hits: number;
}

/** How well random programs exercised a pipeline. */
export interface Coverage {
  design: string;
  covered: number;
  reachable: number;
  cases: HazardCase[];
  /** The cycles that a sample of programs took, and those that Tuse and Tnew require. */
  cycles?: { taken: number; required: number };
}

export interface Warning extends Diagnostic {
  /** A minimal program that shows it. */
  program?: Witness;
}

/** What one check, or several merged, came to. */
export interface Outcome {
  checked: Checked[];
  findings: Finding[];
  proofs: Proof[];
  stats: Stats;
  /** Worth mending, but no reason to fail. */
  warnings: Warning[];
  coverage: Coverage[];
  /** What was chosen or seen on the way, in sentences. */
  notes: string[];
}

export interface Result extends Outcome {
  format: 1;
  verdict: 'pass' | 'fail' | 'inconclusive';
}

/** How long work is watched and stopped. */
export interface Control {
  /** Called with one line that says what is going on. */
  progress?(status: string): void;
  /** On abort, a check returns what it has found so far. */
  signal?: AbortSignal;
}

export function mergeOutcomes(parts: Partial<Outcome>[]): Outcome {
  const total = (key: keyof Stats): number => parts.reduce((sum, part) => sum + (part.stats?.[key] ?? 0), 0);
  return {
    checked: parts.flatMap((part) => part.checked ?? []),
    findings: parts.flatMap((part) => part.findings ?? []),
    proofs: parts.flatMap((part) => part.proofs ?? []),
    stats: {
      programs: total('programs'),
      instructions: total('instructions'),
      cycles: total('cycles'),
      seconds: total('seconds'),
    },
    warnings: parts.flatMap((part) => part.warnings ?? []),
    coverage: parts.flatMap((part) => part.coverage ?? []),
    notes: parts.flatMap((part) => part.notes ?? []),
  };
}

/** For an outcome that will be merged with those of other designs. */
export function withNamedNotes(outcome: Outcome, design: string): Outcome {
  return { ...outcome, notes: outcome.notes.map((note) => `${design}: ${note}`) };
}

/** Work that was `interrupted` never passes. */
export function conclude(outcome: Outcome, interrupted = false): Result {
  const unfinished = !outcome.proofs.every(holds);
  const clean = unfinished || interrupted ? 'inconclusive' : 'pass';
  return { format: 1, verdict: outcome.findings.length > 0 ? 'fail' : clean, ...outcome };
}
