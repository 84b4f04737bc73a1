/** Finds the facts about a CPU's state that reset establishes and every instruction keeps. */

import { all, any, bit, constant, eq, not, sub, TRUE, variable } from '../../../core/model/build.js';
import { valueIn } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { variablesOf } from '../../../core/model/walk.js';
import type { Budget } from '../../../core/result/budget.js';
import type { Places } from '../../../discover/places.js';
import { assign } from '../../../engine/smt/assignment.js';
import { matches, WORD } from '../../../isa/spec/encoding.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { type Obligation, solveWithin } from '../obligation.js';
import { startState } from '../reset.js';
import type { Subject } from '../subject.js';
import { type Clock, expect } from './clock.js';

export interface Invariants {
  /** One-bit terms over the model's state. */
  facts: Term[];
  /** Says that they are kept. */
  obligation: Obligation;
}

/** The registers that programs cannot see, but that can reach a write or the fetch address. */
export function hiddenRegisters({ machine }: Subject, { cells, zeros }: Places, counter: Term): Term[] {
  const visible = new Set([...zeros, ...variablesOf([counter, ...cells.map(({ place }) => place)])]);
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
export function guessInvariants(subject: Subject, places: Places, counter: Term): Term[] {
  const start = startState(subject.design.cpu, () => constant(32, subject.design.isa.idle));
  const hidden = hiddenRegisters(subject, places, counter);
  const counting = variablesOf([counter]).flatMap((register) => idleBits(register, counter));
  const distances = hidden.filter(({ width }) => width === 32).map((register) => sub(register, counter));
  return [...counting, ...hidden, ...distances, ...places.zeros].flatMap((part) => {
    const initial = valueIn(start, part);
    return initial.op === 'const' ? [eq(part, initial)] : [];
  });
}

/** The word is an instruction whose result is defined, and the program may go on after it. */
export function runsOn(isa: Isa, { pc }: Clock): Term {
  const cases = isa.instructions.map((instruction) => {
    const { step, continues } = expect(isa, instruction, WORD, pc);
    return all([matches(instruction), step.defined, isa.delaySlot ? TRUE : continues]);
  });
  return any(cases);
}

/** Drops the guesses that a clock can break while `premises` hold, until the rest keep each other. */
export async function keptAmong(
  guesses: Term[],
  clock: Clock,
  premises: Term[],
  budget: Budget,
  simplify: (term: Term) => Term = (term) => term,
): Promise<Invariants> {
  const scope = 'every instruction keeps the hidden state that the other proofs count on, such as a stored $0';
  const after = (fact: Term): Term => simplify(valueIn(clock.after, fact));
  for (let facts = guesses; ; ) {
    const assumptions = [valueIn(clock.before, all(facts)), ...premises];
    const claim = after(all(facts));
    const { status, assignment } = await solveWithin([...assumptions, not(claim)], budget);
    if (status === 'unsat') return { facts, obligation: { name: 'invariants', assumptions, claim, scope } };
    facts = facts.filter((fact) => assignment?.(after(fact)) === 1n);
  }
}
