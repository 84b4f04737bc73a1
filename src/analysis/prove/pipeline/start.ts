/** The states that lemmas start from. Every reachable state is among them. */

import { all, mux, variable } from '../../../core/model/build.js';
import { anyState, flattener, type State, withState } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { leavesOf } from '../../../engine/smt/assignment.js';
import { WORD } from '../../../isa/spec/encoding.js';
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

/** Anything at all in the later stages. That is enough where each stage decodes its own word, and it is quick. */
function anyStart(tracked: Tracked, invariants: Invariants, isolated: boolean): Start {
  const state = withState(anyState(tracked.model, OWN), new Map([[tracked.pipeline.stages[0].word.name, WORD]]));
  return { tracked, state, assumption: invariants.holdIn(state), isolated, assumedPins: isolated ? 0 : 1 };
}

/** The fields of the later stages that follow from the instruction and its address, whatever its operands are. */
function decodedFields({ model, pipeline }: Tracked): string[] {
  const flatten = flattener(model);
  const [first, ...later] = pipeline.stages;
  const decoded = new Set(first.fields.map(({ register }) => register));
  for (const { register, input } of later.flatMap(({ fields }) => fields)) {
    const sources = leavesOf([flatten(input)]).filter(({ name }) => !model.inputs.has(name));
    if (sources.every((source) => decoded.has(source))) decoded.add(register);
  }
  return [...decoded].slice(first.fields.length).map(({ name }) => name);
}

/** Those fields hold only what reset or the first stage has sent them, such as control signals that fit the word. */
function settledStart(tracked: Tracked, invariants: Invariants): Start {
  const { model, afterReset, last } = tracked;
  const fields = decodedFields(tracked);
  const before = (cycle: number): State => anyState(model, `${OWN}in cycle ${cycle} `);
  let state = before(-last);
  const facts = [invariants.holdIn(state)];
  for (let cycle = -last; cycle < 0; cycle++) {
    const ran = new Window(tracked, state, { first: cycle }).state(1);
    const wasReset = variable(`reset in cycle ${cycle}`, 1);
    const sent = fields.map((name) => [name, mux(wasReset, afterReset.register(name), ran.register(name))] as const);
    state = withState(cycle < -1 ? before(cycle + 1) : anyStart(tracked, invariants, false).state, new Map(sent));
    facts.push(invariants.holdIn(state));
  }
  return { tracked, state, assumption: all(facts), isolated: false, assumedPins: last };
}

/** Each tells a lemma more than the one before, and costs the solver more. A proof from any of them is a proof. */
export const STARTS: ((tracked: Tracked, invariants: Invariants) => Start)[] = [
  (tracked, invariants) => anyStart(tracked, invariants, true),
  (tracked, invariants) => anyStart(tracked, invariants, false),
  settledStart,
];
