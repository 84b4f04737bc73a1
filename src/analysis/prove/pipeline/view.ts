/**
 * The programmer's view of a pipeline. Each part of the state is read in the cycle in which the instruction reaches
 * the stage that keeps it, so the view after one cycle's instruction is the view before the next one's.
 */
import { add, all, and, eq, FALSE, firstOf, implies, mux, not, variable } from '../../../core/model/build.js';
import type { Contents } from '../../../core/model/frame.js';
import { termsOf } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, variablesOf } from '../../../core/model/walk.js';
import { placesOf } from '../../../discover/state.js';
import type { Instruction, Isa } from '../../../isa/spec/isa.js';
import { contentsOf } from '../state/places.js';
import { mapWrite, portsOf, type Streams } from '../state/ports.js';
import type { WriteTerms } from '../state/spec.js';
import { isInText } from '../state/spec.js';
import { AFTER_JUNK, FILLED, HELD_PC, HELD_WORD, IN_SLOT, type Tracked } from './tracked.js';
import { cycles, type Pin, type Window } from './window.js';
import { isOneOf, runsAt } from './words.js';

/** Where a program stands. */
export interface Place {
  pc: Term;
  /** The address of the instruction after that one. In a delay slot, the jump has chosen it. */
  following: Term;
  inSlot: Term;
}

/** The place that the front of the pipeline shows. */
export interface Front extends Place {
  afterJunk: Term;
  /** An instruction such as `eret`, or junk that is taken for one, may turn fetch away at once, and then `following` says nothing. */
  isTurning: Term;
}

export interface View {
  front: Front;
  GPR: Contents;
  /** By the word's number in data memory. */
  MEM: Contents;
  state: Map<string, Term>;
  /** Those of `Flow.facts`. */
  facts: Term[];
}

/** What must hold for the instruction of cycle `from` to reach the stage that commits. */
export function advancing({ stall, kills, commit }: Tracked, from = 0): Pin[] {
  const spared = cycles(commit).map((k) => ({ cycle: from + k, signal: kills[k + 1], value: false }));
  return [{ cycle: from, signal: stall, value: false }, ...spared];
}

/** The first stage has an instruction in this cycle, and it leaves and reaches the stage that commits. */
export function commits(window: Window, from: number): Term {
  const passes = advancing(window.tracked, from).map(({ cycle, signal }) => not(window.at(cycle, signal)));
  return all([window.at(from, FILLED), ...passes]);
}

/** The program stands where the first stage says, unless an older instruction is about to kill that one. */
export function atFront(window: Window, from: number, term: Term): Term {
  const { kills, commit } = window.tracked;
  const restarts = cycles(commit).map(
    (k) => [window.at(from + k, kills[k + 1]), window.at(from + k + 1, term)] as const,
  );
  return firstOf(restarts.reverse(), window.at(from, term));
}

function frontOf(window: Window, from: number): Front {
  const { design, fetchPc } = window.tracked;
  const part = (term: Term): Term => atFront(window, from, term);
  const turns = ({ effects }: Instruction): boolean => effects.jump?.immediate === true;
  const goesOn = and(
    isInText(design.isa, HELD_PC),
    isOneOf(design.isa, HELD_WORD, (each) => !turns(each)),
  );
  return {
    pc: part(mux(FILLED, HELD_PC, fetchPc)),
    following: part(mux(FILLED, fetchPc, add(fetchPc, 4))),
    inSlot: part(and(FILLED, IN_SLOT)),
    afterJunk: part(and(FILLED, AFTER_JUNK)),
    isTurning: design.isa.instructions.some(turns) ? part(and(FILLED, not(goesOn))) : FALSE,
  };
}

/**
 * The program has ended, or its next word is no instruction or replaces this register unread, so what it holds cannot show.
 * Some units drop a pending result as soon as the next multiplication is decoded. A trap could come between the two.
 */
export function isDead(window: Window, from: number, name: string): Term {
  const { isa } = window.tracked.design;
  if (isa.exceptions) return FALSE;
  const replaces = ({ effects: { state, unpredictable, ...others } }: Instruction): boolean => {
    const terms = [...state.values(), ...Object.values(others).flatMap((part) => termsOf(part ?? {}))];
    const defined = rewriter({ part: (term) => (unpredictable.some(({ when }) => when === term) ? FALSE : undefined) });
    const read = [...terms.map(defined), ...unpredictable.map(({ when }) => when)];
    return state.has(name) && !variablesOf(read).some((used) => used.name === name);
  };
  const needsIt = and(
    isInText(isa, HELD_PC),
    isOneOf(isa, HELD_WORD, (each) => !replaces(each)),
  );
  return atFront(window, from, and(FILLED, not(needsIt)));
}

/** What the induction says of the front, when the spec is at `place`. */
export function standsAt(isa: Isa, front: Front, { pc, following, inSlot }: Place): Term {
  const fetchesOn = implies(and(runsAt(isa, following), not(front.isTurning)), eq(front.following, following));
  return implies(runsAt(isa, pc), all([eq(front.pc, pc), eq(front.inSlot, inSlot), not(front.afterJunk), fetchesOn]));
}

/** In a delay slot, the address that the spec goes on to. */
export const JUMP_TARGET: Term = variable('the target of the jump', 32);

/** The spec's place, given that the front stands at it. Outside a delay slot, the spec always goes on at PC+4. */
export function placeOf({ pc, inSlot }: Front): Place {
  return { pc, inSlot, following: mux(inSlot, JUMP_TARGET, add(pc, 4)) };
}

export function viewOf(window: Window, from: number): View {
  const { design, model, store, last, state, facts } = window.tracked;
  const [registers, memory] = [window.state(from + last), window.state(from + store)];
  return {
    front: frontOf(window, from),
    GPR: contentsOf(model, placesOf(design), 'GPR', registers),
    MEM: contentsOf(model, placesOf(design), 'MEM', memory),
    state: new Map([...state].map(([name, { stage, value }]) => [name, window.at(from + stage, value)])),
    facts: facts.map(({ stage, value }) => window.at(from + stage, value)),
  };
}

/** What the ports of a stream write in a cycle. */
export function writesIn(window: Window, stream: keyof Streams, cycle: number): WriteTerms[] {
  const { design, running } = window.tracked;
  return portsOf(design.cpu)[stream].map((port) => mapWrite(port, (term) => window.at(cycle, running(term))));
}
