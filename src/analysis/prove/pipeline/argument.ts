/** Proves all the lemmas of a pipeline, each from the cheapest start that is enough for it. */
import { TRUE } from '../../../core/model/build.js';
import { holds, type Proof, restingOn } from '../../../core/result/proof.js';
import type { Cut } from '../../../discover/pipeline/flow.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { decode, WORD } from '../../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../../isa/spec/isa.js';
import { combineProofs, discharge, type ProofBudget } from '../obligation.js';
import { bubbleLemma, fetchLemma, linesLemma, progressLemma, resetLemma, unitLemma } from './flow.js';
import { raisingLemma, retiringLemma, TRAP_CAUSES, trapLemma } from './instructions.js';
import type { Established } from './invariants.js';
import type { Lemma } from './lemma.js';
import { operandLemma } from './operands.js';
import { LEVELS, type Level, type Start, startAt } from './start.js';
import { isFutile } from './words.js';

export type Builder = (start: Start) => Lemma;

/** A lemma that fails from the last start that it was tried from. */
export interface Refutation {
  lemma: Lemma;
  counterexample: Assignment;
  /** Makes the same lemma for another start. */
  build: Builder;
  cut?: Cut;
}

/** Looks into a refutation, and says what its lemma then counts as. A cut that is not `refuted` is done without. */
export type Examine = (refutation: Refutation, proof: Proof) => Promise<Proof>;

const FROM_ANY_STATE: Level[] = ['any state', 'control', 'data'];
/** The lengths of stall to try: for a design without a divider, with one, and with one that takes a cycle a bit. */
const STALL_BOUNDS = [4, 16, 68];

/** After this many rounds, a cut that still fails is given up for all its readers. */
const MOST_NARROWINGS = 3;

/** The cut without the claim that a counterexample broke: that about the reader in it, and those that are like it. */
function narrowed(isa: Isa, cut: Cut, counterexample: Assignment, round: number): Cut {
  if (!cut.isLax && counterexample(isFutile(isa, WORD))) return { ...cut, isLax: true };
  const kindOf = ({ effects: { load, store, jump }, timing }: Instruction): string =>
    [load, store, jump, timing.waits].map(Boolean).join();
  const reader = round < MOST_NARROWINGS ? decode(isa, Number(counterexample(WORD))) : undefined;
  const others = isa.instructions.filter((each) => reader && kindOf(each) !== kindOf(reader));
  return { ...cut, readers: cut.readers.filter((name) => others.some((each) => each.name === name)) };
}

export class Argument {
  readonly refutations: Refutation[] = [];
  /** The cuts that instructions' lemmas trust, each with just those as its readers. */
  trusted: Cut[] = [];
  private readonly scouts = new Map<Level, Promise<Proof>>();
  private readonly starts = new Map<Level, Start & { samples: Assignment[] }>();

  constructor(
    private readonly established: Established,
    private readonly budget: ProofBudget,
    private readonly examine: Examine,
  ) {}

  start(level: Level): Start & { samples: Assignment[] } {
    const { tracked, front, invariants } = this.established;
    const start = this.starts.get(level) ?? {
      ...startAt(level, tracked, level === 'bare' ? front : invariants),
      samples: [],
    };
    this.starts.set(level, start);
    return start;
  }

  async proveAll(): Promise<Proof[]> {
    const { tracked, obligations } = this.established;
    const { isa, cpu } = tracked.design;
    const hasUnit = [...tracked.state.keys()].some((name) => isa.state.get(name)?.mdu);
    const kept = await Promise.all(obligations.map(async (each) => (await discharge(each, this.budget)).proof));
    const [flow, operands] = await Promise.all([
      Promise.all([
        this.settle((start) => resetLemma(start, false), ['any state']),
        ...(cpu.reset ? [this.settle((start) => resetLemma(start, true))] : []),
        this.settle(fetchLemma),
        this.settle(bubbleLemma),
        ...(hasUnit ? [this.settle(unitLemma)] : []),
        ...(isa.exceptions
          ? [this.settle(linesLemma), ...TRAP_CAUSES.map((cause) => this.settle((start) => trapLemma(start, cause)))]
          : []),
        this.proveProgress(STALL_BOUNDS.slice(hasUnit ? 1 : 0)),
      ]),
      this.proveCuts(),
    ]);
    const lemmas = [combineProofs(kept[0].name, kept, kept[0].scope), ...flow, ...operands];
    const steps = await Promise.all(isa.instructions.map((instruction) => this.proveInstruction(instruction)));
    return [...lemmas, ...steps.map((step) => restingOn(step, lemmas))];
  }

  private buildersOf(instruction: Instruction, among: Cut[]): Builder[] {
    const { exception } = instruction.effects;
    const cuts = among.filter(({ readers }) => readers.includes(instruction.name));
    const kinds = [...(exception?.when === TRUE ? [] : [retiringLemma]), ...(exception ? [raisingLemma] : [])];
    return kinds.map((kind) => (start) => kind(start, instruction, cuts));
  }

  /** A cut that fails but gives no finding may be a wrong guess, and then the ones behind it get their turn. */
  private async proveCuts(): Promise<Proof[]> {
    const { design, cuts } = this.established.tracked;
    const offered = cuts.map((cut) => ({ ...cut }));
    const proofs: Proof[] = [];
    for (let waiting = design.isa.instructions, round = 0; waiting.length > 0; round++) {
      const needs = waiting.map((each) =>
        this.buildersOf(each, offered).flatMap((build) => build(this.start('bare')).trusts ?? []),
      );
      const isTrusted = (cut: Cut, name: string): boolean =>
        this.trusted.some(
          (known) =>
            known.term === cut.term &&
            known.stage === cut.stage &&
            known.index === cut.index &&
            known.readers.includes(name),
        );
      const dropped = new Set<string>();
      const prove = async (cut: Cut): Promise<void> => {
        const readers = waiting.flatMap(({ name }, i) => (needs[i].includes(cut) && !isTrusted(cut, name) ? name : []));
        if (readers.length === 0) return;
        const used = { ...cut, readers };
        const proof = await this.settle((start) => operandLemma(start, used), LEVELS.slice(1), used);
        const refutation = this.refutations.find((each) => each.cut === used);
        if (proof.status === 'unknown' && refutation) {
          Object.assign(cut, narrowed(design.isa, cut, refutation.counterexample, round));
          for (const name of readers) dropped.add(name);
        } else {
          this.trusted.push(used);
          proofs[cuts.length * round + offered.indexOf(cut)] = proof;
        }
      };
      await Promise.all(offered.map(prove));
      waiting = waiting.filter(({ name }) => dropped.has(name));
    }
    const names = new Set(proofs.flat().map(({ name }) => name));
    return [...names].map((name) => {
      const parts = proofs.filter((proof) => proof.name === name);
      return parts.find((part) => !holds(part)) ?? combineProofs(name, parts, parts[0].scope);
    });
  }

  private async proveInstruction(instruction: Instruction): Promise<Proof> {
    // It is right only because it has waited for the unit, which the first start knows nothing of.
    const levels = LEVELS.slice(instruction.timing.waits ? 1 : 0).filter((level) => level !== 'recent data');
    const parts = await Promise.all(
      this.buildersOf(instruction, this.trusted).map((build) => this.settle(build, levels)),
    );
    return parts.find((part) => !holds(part)) ?? combineProofs(instruction.name, parts, parts[0].scope);
  }

  private async proveProgress(bounds: number[]): Promise<Proof> {
    for (const bound of bounds.slice(0, -1)) {
      for (const level of FROM_ANY_STATE.slice(0, 2)) {
        const { proof, counterexample } = await discharge(progressLemma(this.start(level), bound), this.budget);
        if (!counterexample) return proof;
      }
    }
    return this.settle((start) => progressLemma(start, bounds.at(-1) as number), ['control']);
  }

  private async settle(build: Builder, [level, ...costlier] = FROM_ANY_STATE, cut?: Cut): Promise<Proof> {
    const start = this.start(level);
    const lemma = build(start);
    const { proof, counterexample } = await discharge({ ...lemma, samples: start.samples }, this.budget);
    if (!counterexample) return proof;
    if (costlier.length > 0) {
      // One fault may break many lemmas from every start, so the first to move on does so alone.
      const scout = lemma.trusts && this.scouts.get(level);
      if (scout) await scout;
      const retrying = this.settle(build, costlier, cut);
      if (!scout && lemma.trusts) this.scouts.set(level, retrying);
      const retried = await retrying;
      return { ...retried, seconds: proof.seconds + retried.seconds };
    }
    const refutation = { lemma, counterexample, build, cut };
    this.refutations.push(refutation);
    const wrong = [...lemma.claims].flatMap(([what, claim]) => (counterexample(claim) ? [] : what));
    return this.examine(refutation, { ...proof, scope: `it can get ${wrong.join(' and ')} wrong` });
  }
}
