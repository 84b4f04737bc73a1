/** Proves short sequences of instructions, for all values, from the state after reset with any contents. */
import { all, FALSE, not, ult } from '../../../core/model/build.js';
import { STREAMS } from '../../../core/model/execution.js';
import type { Term } from '../../../core/model/term.js';
import type { Proof } from '../../../core/result/proof.js';
import type { Places } from '../../../discover/places.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import type { ProofBudget } from '../obligation.js';
import { agrees, disagreements, inject, type Pairing, pairings } from '../state/places.js';
import { isSameWrite, type Streams } from '../state/ports.js';
import { backedBy, type Subject } from '../subject.js';
import { findWitness } from '../witness/search.js';
import type { Idle } from './idle.js';
import { Paths, type Way } from './paths.js';
import { type Run, runScenario } from './run.js';
import { RESULT, type Scenario, type Sequence, scenariosOf, startContents, startSlot } from './scenario.js';

export interface Trial {
  name: string;
  /** The name of the proof that it is part of. */
  partOf: string;
  sequence: Sequence;
  /** Which parts of the final state to compare, besides the writes. */
  compares?(pairing: Pairing): boolean;
  /** The `result` of a trial of the first instruction alone. It is left opaque, so that many trials ask one question. */
  opaque?: Term;
  /** Narrows the values that are covered. */
  assumptions?: Term[];
}

export interface Tried {
  /** One for each way through the sequence that can happen, up to the first that fails. */
  proofs: Proof[];
  /** The design's term for the first register write, if it has been proved right and is the same for all values. */
  result?: Term;
}

export interface Followed extends Way, Run {
  state: Pairing[];
}

/** Whether two runs made the same writes, in the streams that `visible` has ports for. */
function areSameWrites(a: Streams, b: Streams, visible: Streams): Term {
  const same = STREAMS.filter((stream) => visible[stream].length > 0).map((stream) => {
    if (a[stream].length !== b[stream].length) return FALSE;
    return all(a[stream].map((write, i) => isSameWrite(write, b[stream][i])));
  });
  return all(same);
}

export interface TrialProver {
  readonly subject: Subject;
  prove(trial: Trial, budget: ProofBudget): Promise<Tried>;
}

export class Explorer implements TrialProver {
  /** The idle state with any contents. */
  readonly start: Idle;
  private readonly paths = new Paths();

  constructor(
    readonly subject: Subject,
    readonly places: Places,
    idle: Idle,
  ) {
    this.start = { ...idle, state: inject(subject.design.isa, places, startContents(subject), idle.state) };
  }

  async prove(trial: Trial, budget: ProofBudget): Promise<Tried> {
    const { name, sequence, opaque } = trial;
    const proofs: Proof[] = [];
    const ways: Followed[] = [];
    for (const [index, scenario] of scenariosOf(this.subject, sequence, opaque !== undefined).entries()) {
      const assumptions = [...scenario.assumptions, ...(trial.assumptions ?? [])];
      const follow = (sample: Assignment): Followed => this.follow(trial, scenario, sample);
      const coverage = await this.paths.cover(`${name}, case ${index + 1}`, assumptions, follow, budget);
      if (!coverage) continue;
      const { proof, wrong } = coverage;
      // An opaque result takes values that the real one cannot, so its failure shows nothing.
      if (wrong && opaque) return this.prove({ ...trial, opaque: undefined }, budget);
      proofs.push({
        ...(wrong ? backedBy(proof, await this.refute(trial.partOf, scenario, wrong, assumptions)) : proof),
        name,
      });
      if (proof.status !== 'bounded') return { proofs };
      ways.push(...coverage.ways);
    }
    return { proofs, result: ways.length === 1 ? ways[0].observed.registers[0]?.value : undefined };
  }

  follow({ compares, opaque }: Trial, scenario: Scenario, sample: Assignment): Followed {
    const { isa, cpu } = this.subject.design;
    const run = runScenario(this.subject, this.start, scenario, sample, new Map(opaque && [[opaque, RESULT]]));
    const state = compares ? pairings(isa, cpu.model, this.places, scenario.final, run.final).filter(compares) : [];
    const writes = areSameWrites(scenario.expected, run.observed, this.subject.ports);
    return { ...run, state, right: all([writes, ...state.map(agrees)]) };
  }

  /** Whether a program was found in which the scenario goes the `wrong` way. */
  refute(refutes: string, scenario: Scenario, wrong: Followed, assumptions: Term[]): Promise<boolean> {
    const { subject } = this;
    const start = startSlot(subject);
    // The earlier a jump lands, the less room is left for setting the state up.
    const preferences = [start, start >> 1, 0].map((earliest) => not(ult(scenario.resume, earliest)));
    return findWitness(subject, [...assumptions, ...wrong.path, not(wrong.right)], preferences, (assignment) => {
      const numberOf = (term: Term): number => Number(assignment(term));
      return {
        refutes,
        contents: [],
        words: new Map(scenario.words.map(({ slot, word }) => [numberOf(slot), numberOf(word)])),
        resume: numberOf(scenario.resume),
        fetched: wrong.fetched.map(numberOf),
        spoilt: disagreements(wrong.state, assignment).slice(0, 2),
      };
    });
  }
}
