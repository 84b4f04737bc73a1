/** Facts about every reachable state: guessed from the first stage's register, and kept only if they are inductive. */
import { all, constant, eq, implies, not, read } from '../../../core/model/build.js';
import { anyState, flattener, frame, type State } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { postorder, substitute } from '../../../core/model/walk.js';
import type { Budget } from '../../../core/result/budget.js';
import { type Obligation, solveWithin } from '../obligation.js';
import { OWN } from '../state/places.js';
import { FILLED, hasDelaySlot, IN_SLOT, type Tracked } from './tracked.js';
import { Window } from './window.js';

export interface Invariants {
  holdIn(state: State): Term;
  /** Says that reset establishes them and that every cycle keeps them. */
  obligation: Obligation;
}

function guess({ design, pipeline, model, gpr, fetchedWith, front }: Tracked): Term[] {
  const flatten = flattener(model);
  const [first, second] = pipeline.stages;
  const comesFromFetch = (input: Term): boolean =>
    postorder([input]).every(({ op, name }) => {
      return op === 'var' ? fetchedWith.has(name) : op !== 'read' || name === design.cpu.rom.memory;
    });
  const ofFields = first.fields.flatMap(({ register, input }) => {
    const flat = flatten(input);
    const empty = [implies(not(FILLED), eq(register, 0))];
    if (!comesFromFetch(flat)) return register.width === 1 ? [...empty, eq(register, front.inSlot)] : empty;
    // A bubble may carry the address of the instruction to come, for an interrupt to find.
    return [
      ...empty,
      implies(not(FILLED), eq(register, flat)),
      implies(FILLED, eq(register, substitute(flat, fetchedWith))),
    ];
  });
  return [
    ...ofFields,
    implies(hasDelaySlot(design.isa, second.word), all([FILLED, IN_SLOT])),
    eq(read(gpr, constant(5, 0), 32), 0),
  ];
}

/** Drops the guesses that reset or a cycle breaks, until the rest keep each other. */
export async function findInvariants(tracked: Tracked, budget: Budget): Promise<Invariants> {
  const { model, afterReset } = tracked;
  const cycle = new Window(tracked, anyState(model, OWN), { loose: true });
  let kept = guess(tracked);
  const holdIn = (state: State): Term => frame(model, state).value(all(kept));
  const atReset = frame(model, afterReset).value;
  for (;;) {
    const [before, after] = [0, 1].map((time) => cycle.at(time, all(kept)));
    const claim = all([holdIn(afterReset), implies(before, after)]);
    const scope = 'the facts that the other lemmas assume hold after reset, and every cycle keeps them';
    const { assignment } = await solveWithin([not(claim)], budget);
    if (!assignment) return { holdIn, obligation: { name: 'pipeline invariants', assumptions: [], claim, scope } };
    kept = kept.filter((fact) => assignment(all([atReset(fact), implies(before, cycle.at(1, fact))])) === 1n);
  }
}
