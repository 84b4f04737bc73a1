/** The states that lemmas start from. Every reachable state is among them. */
import { WORD } from '../../isa/encoding.js';
import { all, eq, mux, variable } from '../../model/build.js';
import { anyState, type State, withState } from '../../model/frame.js';
import type { Term } from '../../model/term.js';
import { OWN } from '../state/places.js';
import type { Invariants } from './invariants.js';
import type { Tracked } from './tracked.js';
import { Window } from './window.js';

export interface Start {
  tracked: Tracked;
  /** The word in the first stage is the variable `word`. */
  state: State;
  assumption: Term;
  /** Whether lemmas ignore what older instructions do to the units. */
  isolated: boolean;
  /** How many of the `advancing` pins they assume. Leaving some out only makes a lemma stronger. */
  assumedPins: number;
}

function naming({ pipeline }: Tracked, state: State): State {
  return withState(state, new Map([[pipeline.stages[0].word.name, WORD]]));
}

/** Anything at all in the later stages. That is enough where each stage decodes its own word, and it is quick. */
function anyStart(tracked: Tracked, invariants: Invariants, isolated: boolean): Start {
  const state = naming(tracked, anyState(tracked.model, OWN));
  return { tracked, state, assumption: invariants.holdIn(state), isolated, assumedPins: isolated ? 0 : 1 };
}

function either(condition: Term, a: State, b: State): State {
  return {
    register: (name) => mux(condition, a.register(name), b.register(name)),
    memory: (name) => (address) => mux(condition, a.memory(name)(address), b.memory(name)(address)),
  };
}

/** Only what reset or the first stage has sent into the later ones, such as control signals that agree with the word. */
function settledStart(tracked: Tracked, invariants: Invariants): Start {
  const { model, pipeline, afterReset, last } = tracked;
  let state = anyState(model, OWN);
  const facts = [invariants.holdIn(state)];
  for (let cycle = -last; cycle < 0; cycle++) {
    const ran = new Window(tracked, state, { first: cycle }).state(1);
    state = either(variable(`reset in cycle ${cycle}`, 1), afterReset, ran);
    facts.push(invariants.holdIn(state));
  }
  const assumption = all([...facts, eq(WORD, state.register(pipeline.stages[0].word.name))]);
  return { tracked, state: naming(tracked, state), assumption, isolated: false, assumedPins: last };
}

/** Each tells a lemma more than the one before, and costs the solver more. A proof from any of them is a proof. */
export const STARTS: ((tracked: Tracked, invariants: Invariants) => Start)[] = [
  (tracked, invariants) => anyStart(tracked, invariants, true),
  (tracked, invariants) => anyStart(tracked, invariants, false),
  settledStart,
];
