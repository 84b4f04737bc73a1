/** Proves all the lemmas of a pipeline, each from the cheapest start that is enough for it. */

import type { Proof } from '../../../core/result/proof.js';
import { restingOn } from '../../../core/result/proof.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import type { Design } from '../../../isa/design/design.js';
import type { Pipeline } from '../../../isa/design/pipeline.js';
import type { Instruction } from '../../../isa/spec/isa.js';
import { combineProofs, discharge, type ProofBudget } from '../obligation.js';
import { bubbleLemma, fetchLemma, linesLemma, progressLemma, resetLemma } from './flow.js';
import { InstructionLemmas } from './instructions.js';
import { findInvariants, type Invariants } from './invariants.js';
import type { Lemma } from './lemma.js';
import { operandLemma, type Readers } from './operands.js';
import { STARTS, type Start } from './start.js';
import { type Tracked, track } from './tracked.js';

export interface Refutation {
  /** The name of the proof that the lemma belongs to. */
  name: string;
  lemma: Lemma;
  counterexample: Assignment;
}

/** Says whether a refutation is known to be the design's fault, so that a better start would not help. */
export type Examine = (refutation: Refutation, isLastStart: boolean) => Promise<boolean>;

export interface Argued {
  proofs: Proof[];
  refutations: Refutation[];
  invariants: Invariants;
  readers: Readers;
}

type Builder = (level: number) => Lemma | Promise<Lemma>;

class Argument {
  readonly refutations: Refutation[] = [];
  readonly readers: Readers = new Map();
  /** For each start, the first instruction to move on from it. One fault may break them all, so the others wait. */
  private readonly scouts: Promise<Proof>[] = [];
  private readonly starts: Start[] = [];
  private readonly instructionLemmas: InstructionLemmas[] = [];

  constructor(
    private readonly tracked: Tracked,
    private readonly invariants: Invariants,
    private readonly budget: ProofBudget,
    private readonly examine: Examine,
  ) {}

  async proveAll(): Promise<Proof[]> {
    const { design, pipeline } = this.tracked;
    const { instructions, exceptions } = design.isa;
    const flow = Promise.all([
      this.settle('reset', () => resetLemma(this.tracked), STARTS.length - 1),
      this.settle('fetch', (level) => fetchLemma(this.start(level))),
      this.settle('bubbles', (level) => bubbleLemma(this.start(level))),
      this.settle('progress', (level) => progressLemma(this.start(level), this.budget)),
      ...(exceptions ? [this.settle('interrupt lines', (level) => linesLemma(this.start(level)))] : []),
    ]);
    const faults = exceptions ? (['bad fetch', 'reserved instruction'] as const) : [];
    const steps = await Promise.all([
      ...instructions.map((instruction) => this.proveInstruction(instruction)),
      ...faults.map((fault) => this.settle(fault, (level) => this.lemmas(level).fault(fault))),
    ]);
    const operands = pipeline.selectors.flatMap((selector) => {
      const readers = instructions.filter((instruction) => this.readers.get(selector)?.includes(instruction));
      const build: Builder = (level) => operandLemma(this.start(level), selector, readers);
      return readers.length > 0 ? [this.settle(selector.name, build)] : [];
    });
    const lemmas = [...(await flow), ...(await Promise.all(operands))];
    return [...lemmas, ...steps.map((step) => restingOn(step, lemmas))];
  }

  private async proveInstruction(instruction: Instruction): Promise<Proof> {
    const { name, timing } = instruction;
    const kinds = this.lemmas(0).kindsFor(instruction);
    // It is right only because it has waited for the unit, which the first start knows nothing of.
    const first = timing.waits ? 1 : 0;
    const parts = await Promise.all(
      kinds.map((kind) => this.settle(name, (level) => this.lemmas(level)[kind](instruction), first)),
    );
    return combineProofs(name, parts, parts[0].scope);
  }

  private async settle(name: string, build: Builder, level = 0): Promise<Proof> {
    const lemma = await build(level);
    const { proof, counterexample } = await discharge(lemma, this.budget);
    if (!counterexample) {
      this.trust(lemma);
      return proof;
    }
    const refutation = { name, lemma, counterexample };
    const isLast = level === STARTS.length - 1;
    if ((await this.examine(refutation, isLast)) || isLast) {
      this.trust(lemma);
      this.refutations.push(refutation);
      const wrong = [...lemma.claims].flatMap(([what, claim]) => (counterexample(claim) ? [] : what));
      return { ...proof, scope: `it can get ${wrong.join(' and ')} wrong` };
    }
    const scout = lemma.about && this.scouts[level];
    if (scout && (await scout).status !== 'proved') {
      return { ...proof, status: 'unknown', scope: `it was given up, as ${(await scout).name} had failed` };
    }
    const retried = this.settle(name, build, level + 1);
    if (lemma.about) this.scouts[level] ??= retried;
    return { ...(await retried), seconds: proof.seconds + (await retried).seconds };
  }

  private trust({ about }: Lemma): void {
    if (!about) return;
    for (const selector of about.trusts) {
      this.readers.set(selector, [...(this.readers.get(selector) ?? []), about.instruction]);
    }
  }

  private start(level: number): Start {
    this.starts[level] ??= STARTS[level](this.tracked, this.invariants);
    return this.starts[level];
  }

  private lemmas(level: number): InstructionLemmas {
    this.instructionLemmas[level] ??= new InstructionLemmas(this.start(level));
    return this.instructionLemmas[level];
  }
}

export async function argue(
  design: Design,
  pipeline: Pipeline,
  budget: ProofBudget,
  examine: Examine,
): Promise<Argued> {
  const tracked = track(design, pipeline);
  const invariants = await findInvariants(tracked, budget);
  const argument = new Argument(tracked, invariants, budget, examine);
  const [basis, proofs] = await Promise.all([discharge(invariants.obligation, budget), argument.proveAll()]);
  return { proofs: [basis.proof, ...proofs], refutations: argument.refutations, invariants, readers: argument.readers };
}
