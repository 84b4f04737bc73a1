/** Looks for a program that shows a counterexample to one clock. */

import { add, all, and, eq, not, TRUE, ult } from '../../../core/model/build.js';
import { valueIn } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import type { Places } from '../../../discover/places.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { capacityOf } from '../../../trial/judge.js';
import { disagreements } from '../state/places.js';
import { slotOf } from '../state/spec.js';
import type { Subject } from '../subject.js';
import { findWitness } from '../witness/search.js';
import type { Scene } from '../witness/witness.js';
import type { Case } from './induction.js';

/** The words that are kept free for showing the state afterwards. */
const SHOWING = 6;

/** Where the instruction and its successor should stand so that there is room around them, the best first. */
function preferences(isa: Isa, { clock, expectation, isPlain }: Case): Term[] {
  const [slot, next] = [clock.pc, expectation.resume].map((address) => slotOf(isa, address));
  const capacity = capacityOf(isa);
  const room = Math.min(capacity >> 1, 40);
  const forward = all([ult(slot, next), ult(next, capacity - SHOWING)]);
  const backward = all([ult(add(next, SHOWING), slot), ult(slot, capacity), not(ult(next, room >> 1))]);
  return [
    all([eq(slot, room), forward, ult(next, room + SHOWING)]),
    all([not(ult(slot, room)), forward]),
    all([backward, ult(slot, 2 * room)]),
    backward,
    all([forward, not(ult(slot, 4))]),
    TRUE,
  ].map((place) => and(place, isPlain));
}

function sceneOf(subject: Subject, places: Places, failing: Case, assignment: Assignment): Scene {
  const { isa } = subject.design;
  const { clock, expectation, word, state } = failing;
  const numberOf = (term: Term): number => Number(assignment(term));
  // A design that keeps what is written to $0 is brought to that state by writing it.
  const zero = Math.max(0, ...places.zeros.map((place) => numberOf(valueIn(clock.before, place))));
  const slot = numberOf(slotOf(isa, clock.pc));
  return {
    refutes: failing.instruction.name,
    contents: zero === 0 ? [] : [[{ array: 'GPR', index: 0 }, zero]],
    words: new Map([
      [slot, numberOf(word)],
      ...(isa.delaySlot && expectation.step.jump ? [[slot + 1, subject.marks.delayed] as const] : []),
    ]),
    resume: numberOf(slotOf(isa, expectation.resume)),
    fetched: [numberOf(clock.nextFetch)],
    spoilt: disagreements(state, assignment).slice(0, 2),
  };
}

/** `assertions` say that the clock goes wrong. Whether a program was found that does. */
export function refute(subject: Subject, places: Places, failing: Case, assertions: Term[]): Promise<boolean> {
  const wishes = preferences(subject.design.isa, failing);
  return findWitness(subject, assertions, wishes, (assignment) => sceneOf(subject, places, failing, assignment));
}
