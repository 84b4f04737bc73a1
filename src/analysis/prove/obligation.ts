import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { writeAtomically } from '../../core/input/files.js';
import { not } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Budget } from '../../core/result/budget.js';
import type { Proof } from '../../core/result/proof.js';
import type { Ration } from '../../core/result/ration.js';
import { satisfies } from '../../engine/smt/assignment.js';
import { type Assignment, type Solution, solve, toSmtLib } from '../../engine/smt/solver.js';

/** Says that `claim` holds whenever all `assumptions` do. All are one-bit terms, free of wires. */
export interface Obligation {
  name: string;
  /** They must be able to hold together. A premise that may be impossible belongs in the claim. */
  assumptions: Term[];
  claim: Term;
  /** What a proof of it covers, for the user. */
  scope?: string;
  /** It covers only some runs, so it ends as `bounded` and not as `proved`. */
  bounded?: boolean;
  /** Values that met the assumptions of like obligations, and may spare the solver a search. Those found are added. */
  samples?: Assignment[];
}

export interface ProofBudget extends Budget {
  /** The folder in which to write each obligation as SMT-LIB. */
  smtlib?: string;
  /** A limit for all proofs together, where the user has set no `time`. It starts with the first. */
  ration?: Ration;
  /** Waits until other work has ended, for a proof that goes as far as its processor time lets it. */
  whenAlone?(): Promise<void>;
}

export interface Discharged {
  proof: Proof;
  /** If `refuted`, values that meet the assumptions and break the claim. */
  counterexample?: Assignment;
}

const DEFAULT_SECONDS = 60;

/** `solve` within a budget, for a question that is no obligation, such as the search for a simpler counterexample. */
export function solveWithin(assertions: readonly Term[], budget: Budget): Promise<Solution> {
  const { time: seconds = DEFAULT_SECONDS, signal, workers } = budget;
  return solve(assertions, { seconds, signal, workers, abstract: true });
}

function save({ name, assumptions, claim, scope }: Obligation, folder: string): void {
  const stem = name.replace(/[^a-z\d]+/gi, '-').replace(/^-|-$/g, '');
  // Names that differ only in case or punctuation must not share a file.
  const file = `${stem.slice(0, 80)}-${createHash('sha256').update(name).digest('hex').slice(0, 6)}.smt2`;
  const remarks = [name, ...(scope ? [scope] : []), 'The obligation holds if the answer is unsat.'];
  writeAtomically(join(folder, file), toSmtLib([...assumptions, not(claim)], remarks));
}

async function meet(assumptions: Term[], samples: Assignment[], budget: Budget): Promise<Solution> {
  if (samples.some((sample) => satisfies(sample, assumptions))) return { status: 'sat', values: [], seconds: 0 };
  const solution = await solveWithin(assumptions, budget);
  if (solution.assignment) samples.push(solution.assignment);
  return solution;
}

/** Proves or refutes one obligation. Several may be discharged at once, and then share the solver's threads. */
export async function discharge(obligation: Obligation, budget: ProofBudget = {}): Promise<Discharged> {
  const { name, assumptions, claim, scope, bounded, samples = [] } = obligation;
  if (budget.smtlib !== undefined) save(obligation, budget.smtlib);
  budget.progress?.(`proving ${name}`);
  const broken = await solveWithin([...assumptions, not(claim)], budget);
  const met = broken.status === 'unsat' ? await meet(assumptions, samples, budget) : undefined;
  const seconds = Math.round((broken.seconds + (met?.seconds ?? 0)) * 1000) / 1000;
  if (broken.assignment)
    return { proof: { name, status: 'refuted', seconds, scope }, counterexample: broken.assignment };
  if (met?.status === 'sat') return { proof: { name, status: bounded ? 'bounded' : 'proved', seconds, scope } };
  const reason = broken.reason ?? met?.reason ?? 'its assumptions cannot be met, so a proof would say nothing';
  return { proof: { name, status: 'unknown', seconds, scope: reason } };
}

/** One line for several proofs that together make one argument: the worst status, and the time of all. */
export function combineProofs(name: string, parts: readonly Proof[], scope?: string): Proof {
  const seconds = Math.round(parts.reduce((sum, part) => sum + part.seconds, 0) * 1000) / 1000;
  const having = (status: Proof['status']): Proof | undefined => parts.find((part) => part.status === status);
  const failed = having('refuted') ?? having('unknown');
  if (failed)
    return { name, status: failed.status, seconds, scope: [failed.name, failed.scope ?? []].flat().join(': ') };
  return { name, status: having('bounded') ? 'bounded' : 'proved', seconds, scope };
}
