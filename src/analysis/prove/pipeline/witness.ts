/** Looks for a program that shows a refuted lemma. */
import { not } from '../../../core/model/build.js';
import type { Stimulus, TestCase } from '../../../core/model/execution.js';
import type { State } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { variablesOf } from '../../../core/model/walk.js';
import { Idling } from '../../../discover/pipeline/idle.js';
import { fuzzerFor } from '../../../discover/rig.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { DEFAULT_SEED } from '../../fuzz/fuzz.js';
import { solveWithin } from '../obligation.js';
import { confirmMissed } from '../reset.js';
import type { Subject } from '../subject.js';
import { confirmScene, type Scene, stimuliFor } from '../witness/witness.js';
import type { Refutation } from './argument.js';
import { type Approach, anyIdleState, approach } from './reachable.js';
import { preferences, sceneOf, spoiltIn } from './scene.js';
import type { Tracked } from './tracked.js';
import { haunted } from './tracked.js';
import { cycles } from './window.js';

const RANDOM_PROGRAMS = 2000;
/** By this cycle, the longest set-up is over. */
const LATEST_EVENT = 120;

/** `reachable`: a few instructions from an idle pipeline break the lemma, though no program was found that fails. */
export type Sighting = 'shown' | 'reachable' | 'none';

export class Witnesses {
  private idle?: { idling: Idling; state: State };
  private readonly approaches = new Map<number, Approach>();
  private searched?: { failure?: TestCase };

  constructor(
    private readonly subject: Subject,
    private readonly tracked: Tracked,
  ) {}

  get idling(): Idling {
    return this.idleStates().idling;
  }

  /** A rare value needs the solver, while a fault in the flow of instructions shows in most random programs. */
  async search(refutation: Refutation): Promise<Sighting> {
    const { subject } = this;
    const { lemma, counterexample } = refutation;
    const isReset = lemma.name.startsWith('reset');
    const stimuli = [{}, { unknowns: 1 }, { unknowns: 2 }];
    const missed = isReset ? [...spoiltIn(subject, lemma, counterexample), { array: 'GPR', index: 0 } as const] : [];
    if (isReset && confirmMissed(subject, lemma.name, missed, stimuli, lemma.name !== 'reset')) return 'shown';
    const staged = lemma.name === 'reset' ? 'none' : await this.stage(refutation);
    if (staged === 'shown' || refutation.cut) return staged;
    this.searched ??= fuzzerFor(subject.design).search(subject.budget.seed ?? DEFAULT_SEED, RANDOM_PROGRAMS);
    return this.searched.failure && subject.confirm(this.searched.failure, lemma.name) ? 'shown' : staged;
  }

  private async stage({ build }: Refutation): Promise<Sighting> {
    const { subject, tracked } = this;
    let sighting: Sighting = 'none';
    for (const length of new Set([1, 2, tracked.last + 1])) {
      const leading = this.approaches.get(length) ?? approach(tracked, this.idleStates().state, length);
      this.approaches.set(length, leading);
      const lemma = build(leading.start);
      const broken = [...lemma.assumptions, not(lemma.claim)];
      if ((await solveWithin(broken, subject.budget)).status !== 'sat') continue;
      sighting = 'reachable';
      for (const preference of preferences(subject, leading, lemma, broken)) {
        const wanted = [...broken, preference];
        const { assignment } = await solveWithin(wanted, subject.budget);
        const scene = assignment && sceneOf(subject, leading, lemma, wanted, assignment);
        if (scene && this.confirm(scene, wanted, assignment)) return 'shown';
      }
    }
    return sighting;
  }

  /** A second reset runs the program again, so there it must first show what the scene has left. */
  private confirm(scene: Scene, wanted: Term[], assignment: Assignment): boolean {
    const { subject } = this;
    if (scene.refutes !== 'reset in mid-run') return confirmScene(subject, scene, this.stimuliOf(wanted, assignment));
    const prelude = [
      ...scene.spoilt.flatMap((location) => subject.idioms.show(location) ?? []),
      ...(scene.prelude ?? []),
    ];
    const resets = cycles(LATEST_EVENT).map((cycle) => ({ resetAfter: cycle + 1 }));
    return confirmScene(subject, { ...scene, prelude }, resets);
  }

  /** The cycle in which the scene begins is not known, so an interrupt is tried in each. */
  private stimuliOf(wanted: Term[], assignment: Assignment): Stimulus[] {
    const { interrupt } = this.subject.design.cpu;
    const interrupts = variablesOf(wanted).some(
      (input) => interrupt && input.name.endsWith(` ${interrupt.input}`) && assignment(input) === 1n,
    );
    const timed = cycles(interrupts ? LATEST_EVENT : 0).map((cycle) => ({ interrupts: [cycle] }));
    return [...stimuliFor(this.subject, wanted, assignment), ...timed];
  }

  private idleStates(): { idling: Idling; state: State } {
    const idling = this.idle?.idling ?? new Idling(this.subject.design, haunted(this.tracked));
    this.idle ??= { idling, state: anyIdleState(this.tracked, idling) };
    return this.idle;
  }
}
