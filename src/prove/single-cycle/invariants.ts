/** Finds the facts about a CPU's state that reset establishes and every instruction keeps. */
import { matches, WORD } from '../../isa/encoding.js';
import { all, and, any, bit, eq, not, sub, variable } from '../../model/build.js';
import type { State } from '../../model/frame.js';
import type { Term } from '../../model/term.js';
import { variablesOf } from '../../model/walk.js';
import { assign } from '../../smt/assignment.js';
import { type Obligation, solveWithin } from '../obligation.js';
import { startState } from '../reset.js';
import { type Places, valueIn } from '../state/places.js';
import { isInText } from '../state/spec.js';
import type { Subject } from '../subject.js';
import { type Clock, expect } from './clock.js';

export interface Invariants {
  holdIn(state: State): Term;
  /** Says that every instruction keeps them. Absent if there are none. */
  obligation?: Obligation;
}

/** The registers that programs cannot see, but that can reach a write or the fetch address. */
export function hiddenRegisters({ machine }: Subject, { cells, zero }: Places, counter: Term): Term[] {
  const visible = new Set([zero, ...variablesOf([counter, ...cells.map(({ place }) => place)])]);
  const registers = [...machine.registers].map(([name, { width }]) => variable(name, width));
  return registers.filter((register) => !visible.has(register));
}

/** The bits of `register` that do not show in `counter`, as the top of a PC does not in the ROM's address. */
function idleBits(register: Term, counter: Term): Term[] {
  const counterAt = (value: bigint): bigint => assign([register], [value])(counter);
  const indexes = Array.from({ length: register.width }, (_, index) => index);
  return indexes
    .filter((index) => counterAt(1n << BigInt(index)) === counterAt(0n))
    .map((index) => bit(register, index));
}

/** Each says that a piece of hidden state keeps its value from reset, or its distance from the PC. */
function guess(subject: Subject, places: Places, counter: Term): Term[] {
  const start = startState(subject.design.cpu);
  const hidden = hiddenRegisters(subject, places, counter);
  const counting = variablesOf([counter]).flatMap((register) => idleBits(register, counter));
  const distances = hidden.filter(({ width }) => width === 32).map((register) => sub(register, counter));
  return [...counting, ...hidden, ...distances, places.zero ?? []].flat().flatMap((part) => {
    const initial = valueIn(start, part);
    return initial.op === 'const' ? [eq(part, initial)] : [];
  });
}

/** Drops the guesses that some instruction breaks, until the rest keep each other. */
export async function findInvariants(
  subject: Subject,
  places: Places,
  counter: Term,
  clock: Clock,
): Promise<Invariants> {
  const { isa } = subject.design;
  const runs = any(
    isa.instructions.map((instruction) => {
      const { step, continues } = expect(isa, instruction, WORD, clock.pc);
      return all([matches(instruction), step.defined, continues]);
    }),
  );
  let kept = guess(subject, places, counter);
  const holdIn = (state: State): Term => valueIn(state, all(kept));
  while (kept.length > 0) {
    const assumptions = [and(isInText(isa, clock.pc), holdIn(clock.before)), runs];
    const claim = holdIn(clock.after);
    const { status, assignment } = await solveWithin([...assumptions, not(claim)], subject.budget);
    const scope = 'every instruction keeps the hidden state that the other proofs count on, such as a stored $0';
    if (status === 'unsat') return { holdIn, obligation: { name: 'invariants', assumptions, claim, scope } };
    kept = kept.filter((fact) => assignment?.(valueIn(clock.after, fact)) === 1n);
  }
  return { holdIn };
}
