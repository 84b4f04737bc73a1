/** Decides the fate of one mutant. */

import type { TestCase } from '../../core/model/execution.js';
import type { Finding, Witness } from '../../core/result/finding.js';
import { areProved } from '../../core/result/proof.js';
import { fuzzerFor } from '../../discover/rig.js';
import type { Design } from '../../isa/design/design.js';
import { type Fuzzer, MAX_STEPS } from '../../trial/fuzzer.js';
import { confirm } from '../explain/diagnose.js';
import { batchSeed } from '../fuzz/fuzz.js';
import { survey } from '../hazards/survey.js';
import { withDeadline } from '../prove/deadline.js';
import { discharge } from '../prove/obligation.js';
import { prove } from '../prove/prove.js';
import { instructionGoals } from '../prove/single-cycle/prove.js';
import { type Effort, provedEquivalent, QUICK, THOROUGH } from './equivalence.js';
import type { Mutant, Mutation } from './mutations.js';

export type Fate = 'killed-by-fuzzing' | 'killed-by-proof' | 'equivalent' | 'undecided';

export interface Verdict extends Mutation {
  fate: Fate;
  /** The program that shows a killed mutant's fault. */
  program?: Witness;
  /** How many random programs were tried. */
  programs: number;
  /** It has a needless stall, which `fuzz` reports as a warning. That alone does not kill it. */
  slow?: boolean;
  /** Fuzzing killed it and yet a proof passed it. One of the two is wrong. */
  disputed?: boolean;
  /** Whether the user's programs show the fault, if any were given. */
  caught?: boolean;
}

/** Plain data, the same for all mutants of a design. */
export interface Terms {
  seed: number;
  runs: number;
  /** Whether there is a proof for all programs of such a design, and not just bounded ones. */
  provable: boolean;
  /** Whether the original is free of needless stalls. */
  brisk: boolean;
  /** The user's programs. */
  tests?: TestCase[];
}

const BATCH_RUNS = 250;
/** Whatever survives this many programs is most likely equivalent, which a proof shows sooner than fuzzing ends. */
const FIRST_RUNS = 1000;
const PROOF_SECONDS = 60;

class Search {
  programs = 0;
  failure?: TestCase;

  constructor(
    readonly fuzzer: Fuzzer,
    private readonly seed: number,
  ) {}

  /** Goes on until `runs` programs have been tried in all. Returns whether one failed. */
  failsWithin(runs: number): boolean {
    while (!this.failure && this.programs < runs) {
      const seed = batchSeed(this.seed, this.programs / BATCH_RUNS);
      const { programs, failure } = this.fuzzer.search(seed, Math.min(BATCH_RUNS, runs - this.programs));
      this.programs += programs;
      this.failure = failure;
    }
    return this.failure !== undefined;
  }
}

/** A program that the design takes too long over, if there is one. */
export function needlessStall(design: Design, seed: number): Witness | undefined {
  if (design.cpu.timing !== 'pipelined') return undefined;
  const fuzzer = fuzzerFor(design);
  return survey(fuzzer, fuzzer.sample(seed, BATCH_RUNS)).warnings?.[0]?.program;
}

/** Whether the design meets its spec for all programs, or else a program that shows that it does not, if found. */
export async function proveAgainstSpec(
  design: Design,
  signal?: AbortSignal,
): Promise<{ proved: boolean; findings: Finding[]; program?: Witness }> {
  // A pipeline's lemmas take its units as given.
  const only = design.pipeline ? (['instructions', 'units'] as const) : (['instructions'] as const);
  const options = { only, signal, stopAtFirst: true, time: PROOF_SECONDS, workers: 1 };
  const { proofs = [], findings = [] } = await prove(design, options);
  const proved = findings.length === 0 && areProved(proofs);
  return { proved, findings, program: findings.find(({ program }) => program)?.program };
}

/** Whether the proof of a single-cycle design fails for a suspect, which is quicker than waiting for all proofs. */
async function refutes(design: Design, suspects: string[]): Promise<boolean> {
  const budget = { time: PROOF_SECONDS, workers: 1 };
  const goalOf = design.cpu.timing === 'single-cycle' ? await instructionGoals(design, budget) : undefined;
  for (const instruction of design.isa.instructions.filter(({ name }) => suspects.includes(name))) {
    if (goalOf && (await discharge(goalOf(instruction).obligation, budget)).counterexample) return true;
  }
  return false;
}

export async function tryMutant(original: Design, { design, ...mutation }: Mutant, terms: Terms): Promise<Verdict> {
  const { seed, runs, provable, brisk, tests } = terms;
  const fuzzer = fuzzerFor(design);
  const search = new Search(fuzzer, seed);
  const caught = tests?.some((test) => fuzzer.judge.judge(test, MAX_STEPS));
  let slow: true | undefined;
  const verdict = (fate: Fate, more?: Partial<Verdict>): Verdict => ({
    ...mutation,
    fate,
    programs: search.programs,
    caught,
    slow,
    ...more,
  });
  const equivalent = (): Verdict => verdict('equivalent', { disputed: caught || undefined });
  const isEquivalent = (effort: Effort): Promise<boolean> =>
    withDeadline({ time: PROOF_SECONDS, workers: 1 }, (budget) => provedEquivalent(original, design, budget, effort));

  if (search.failsWithin(Math.min(runs, FIRST_RUNS))) {
    const { program, instructions = [] } = confirm(fuzzer, search.failure as TestCase) ?? {};
    // Scoring a user's programs needs no second opinion.
    if (tests) return verdict('killed-by-fuzzing', { program });
    // A pipeline that is discovered from random programs is not even tried on the proof once one of them fails.
    const passed =
      provable && (design.cpu.timing === 'single-cycle' || design.pipeline)
        ? !(await refutes(design, instructions)) && (await proveAgainstSpec(design)).proved
        : await isEquivalent(QUICK);
    return verdict('killed-by-fuzzing', { program, disputed: passed || undefined });
  }
  if (await isEquivalent(QUICK)) return equivalent();
  slow = (brisk && needlessStall(design, seed) !== undefined) || undefined;
  const early = provable ? await proveAgainstSpec(design) : undefined;
  if (early?.proved) return equivalent();
  if (search.failsWithin(runs)) {
    return verdict('killed-by-fuzzing', { program: confirm(fuzzer, search.failure as TestCase)?.program });
  }
  if (early?.program) return verdict('killed-by-proof', { program: early.program });
  if (await isEquivalent(THOROUGH)) return equivalent();
  // A broken property of a unit is a finding too, though it has no program.
  const { findings, program } = early ?? (await proveAgainstSpec(design));
  return verdict(findings.length > 0 ? 'killed-by-proof' : 'undecided', { program });
}
