/**
 * The programmer's view of a pipeline. Each part of the state is read in the cycle in which the instruction reaches
 * the stage that keeps it, so the view after one cycle's instruction is the view before the next one's.
 */
import { all, and, firstOf, ne, not, or, slice } from '../../../core/model/build.js';
import type { Contents } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import type { WriteTerms } from '../state/spec.js';
import { FILLED, type Place, type Tracked } from './tracked.js';
import { operandIn, type Pin, type Window } from './window.js';

export interface View {
  place: Place;
  GPR: Contents;
  /** By the word's number in data memory. */
  MEM: Contents;
  state: Map<string, Term>;
}

/** What the instruction or bubble that is in the first stage in cycle 0 finds, writes and leaves. */
export interface Passage {
  before: View;
  after: View;
  register: WriteTerms;
  store: WriteTerms;
  /** A term over the model's names, in the cycle in which it is in the stage that commits. */
  atCommit(term: Term): Term;
}

/** What must hold for the instruction of cycle `from` to reach the stage that commits. The first pin is the stall. */
export function advancing({ pipeline: { stages }, commit }: Tracked, from = 0): Pin[] {
  const flushes = stages.slice(1, commit + 1).map(({ flush }, k) => ({ cycle: from + k, signal: flush, value: false }));
  return [{ cycle: from, signal: stages[0].stall, value: false }, ...flushes];
}

export function commits(window: Window, from: number): Term {
  return all([window.at(from, FILLED), ...advancing(window.tracked, from).map((pin) => window.holds(pin))]);
}

/** An exception or interrupt is taken in its place if it is kept from the last stage. */
export function trapping({ pipeline, commit, last }: Tracked, value: boolean, from = 0): Pin {
  return { cycle: from + commit, signal: pipeline.stages[last].flush, value };
}

/** The program stands where the first stage says, unless an older instruction is about to flush that one. */
function placeOf(window: Window, from: number): Place {
  const { pipeline, commit, front } = window.tracked;
  const [first, second] = pipeline.stages;
  const later = pipeline.stages.slice(2, commit + 1).map(({ flush }) => flush);
  const losses = [and(second.flush, or(first.flush, not(first.stall))), ...later];
  const restarts = (term: Term): [Term, Term][] =>
    losses.map((lost, k) => [window.at(from + k, lost), window.at(from + k + 1, term)]);
  const part = (term: Term): Term => firstOf(restarts(term).reverse(), window.at(from, term));
  return { pc: part(front.pc), following: part(front.following), inSlot: part(front.inSlot) };
}

export function viewOf(window: Window, from: number): View {
  const { design, pipeline, gpr, ram, commit, last } = window.tracked;
  const state = pipeline.stages.flatMap((stage, k) =>
    [...stage.state].flatMap(([name, { value }]) =>
      design.isa.state.has(name) ? [[name, window.at(from + k, value)] as const] : [],
    ),
  );
  return {
    place: placeOf(window, from),
    GPR: (index) => operandIn(window.state(from + last), gpr, index),
    MEM: window.state(from + commit).memory(ram),
    state: new Map(state),
  };
}

export function registerWriteIn(window: Window, cycle: number): WriteTerms {
  const [{ enable, index, value, pc }] = window.tracked.design.cpu.registerWrites;
  const at = (term: Term): Term => window.at(cycle, term);
  return { enable: at(and(enable, ne(index, 0))), target: at(index), value: at(value), pc: pc && at(pc) };
}

export function storeIn(window: Window, cycle: number): WriteTerms {
  const [{ enable, address, value, pc }] = window.tracked.design.cpu.memoryWrites;
  const at = (term: Term): Term => window.at(cycle, term);
  return { enable: at(enable), target: at(slice(address, 31, 2)), value: at(value), pc: pc && at(pc) };
}

export function passageOf(window: Window): Passage {
  const { commit, last } = window.tracked;
  return {
    before: viewOf(window, 0),
    after: viewOf(window, 1),
    register: registerWriteIn(window, last),
    store: storeIn(window, commit),
    atCommit: (term) => window.at(commit, term),
  };
}
