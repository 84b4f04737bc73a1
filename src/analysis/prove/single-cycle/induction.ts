/** The argument for a CPU that is no pipeline: reset gives the spec's first state, and each instruction takes one step. */

import { add, all, and, constant, eq, implies, mux, TRUE } from '../../../core/model/build.js';
import type { State } from '../../../core/model/frame.js';
import { valueIn } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter } from '../../../core/model/walk.js';
import type { Proof } from '../../../core/result/proof.js';
import { rhythmOf } from '../../../discover/pipeline/rhythm.js';
import type { Places } from '../../../discover/places.js';
import { replacer } from '../../../engine/smt/replace.js';
import { WORD } from '../../../isa/spec/encoding.js';
import type { Instruction } from '../../../isa/spec/isa.js';
import { discharge } from '../obligation.js';
import { proveReset } from '../reset.js';
import { type Pairing, pairings } from '../state/places.js';
import { mapWrite } from '../state/ports.js';
import { anySpecState, isInText } from '../state/spec.js';
import type { Subject } from '../subject.js';
import { anyWordOf, type Clock, clockOf, type Expectation, expect, nextPairings } from './clock.js';
import { findCounter } from './counter.js';
import { guessInvariants, hiddenRegisters, keptAmong, runsOn } from './invariants.js';
import { findLemmas } from './lemmas.js';

/** One instruction in one clock, for any values of its fields. */
export interface Case {
  instruction: Instruction;
  word: Term;
  assumptions: Term[];
  clock: Clock;
  expectation: Expectation;
  state: Pairing[];
  /** With a delay slot: the design remembers the jump, and no more. */
  remembers: Term;
  /** What makes a counterexample one that needs no jump before it. */
  isPlain: Term;
}

export interface Induction {
  places: Places;
  /** The names of the registers besides the PC that programs cannot see. */
  hidden: string[];
  /** Reset, invariants and lemmas, which every case rests on. */
  proveBasis(): Promise<Proof[]>;
  caseOf(instruction: Instruction): Case;
}

/** Undefined unless the design works on one instruction at a time, and has no exceptions. */
export async function inductionFor(subject: Subject, places: Places): Promise<Induction | undefined> {
  const { design, budget } = subject;
  const { isa, cpu } = design;
  const rhythm = isa.exceptions ? undefined : rhythmOf(design);
  const counter = rhythm && findCounter(design);
  if (!counter) return undefined;
  const clock = clockOf(design, places, counter, rhythm);
  const { phase } = rhythm;
  const goesOnAt = (state: State, address: Term, isCalm = true): Term => {
    const pending = clock.pendingIn?.(state);
    return pending
      ? and(implies(isInText(isa, address), eq(pending.following, address)), isCalm ? pending.isCalm : TRUE)
      : TRUE;
  };
  const inText = isInText(isa, clock.pc);
  const guesses = guessInvariants(subject, places, counter);
  // The lemmas need what any word keeps, and make it cheap to find what only defined instructions keep.
  const robust = await keptAmong(guesses, clock, [inText], budget);
  const writes = [...clock.ports.registers, ...clock.ports.memory];
  const nextState = pairings(isa, cpu.model, places, anySpecState(isa), clock.after).map(({ observed }) => observed);
  const roots = [clock.nextPc, ...writes.flatMap(({ enable, target, value }) => [enable, target, value]), ...nextState];
  const lemmas = await findLemmas(subject, roots, [inText, valueIn(clock.before, all(robust.facts))]);
  const recognise = replacer((part) => lemmas.equal.get(part));
  const isSettled = robust.facts.length === guesses.length;
  const invariants = isSettled
    ? robust
    : await keptAmong(guesses, clock, [inText, runsOn(isa, clock)], budget, recognise);
  // Without an answer the second search keeps nothing, and the lemmas still rest on the first.
  const { facts, obligation } = invariants.facts.length > robust.facts.length ? invariants : robust;
  const holdIn = (state: State): Term => valueIn(state, all(facts));

  const proveBasis = async (): Promise<Proof[]> => {
    const reset = proveReset(subject, places, {
      ready: (state) =>
        all([
          eq(valueIn(state, counter), isa.text.base),
          holdIn(state),
          phase ? eq(valueIn(state, phase.register), phase.first) : TRUE,
          goesOnAt(state, constant(32, isa.text.base + 4)),
        ]),
      running: clock.during,
      assumptions: [holdIn(clock.before)],
      scope: 'from any state',
    });
    const obligations = [facts.length > 0 ? obligation : [], lemmas.equal.size > 0 ? lemmas.obligation : []].flat();
    const discharged = await Promise.all(obligations.map((each) => discharge(each, budget)));
    return [...(await reset), ...discharged.map(({ proof }) => proof)];
  };

  const caseOf = (instruction: Instruction): Case => {
    const word = anyWordOf(instruction);
    const decode = rewriter({ variable: (variable) => (variable === WORD ? word : undefined) });
    const inCase = (term: Term): Term => decode(recognise(term));
    const expectation = expect(isa, instruction, word, clock.pc, undefined, clock.pendingIn?.(clock.before).following);
    const { step, nextPc, resume, continues, delays } = expectation;
    const isPlain = goesOnAt(clock.before, add(clock.pc, 4));
    const remembers = mux(delays, goesOnAt(clock.after, resume, false), goesOnAt(clock.after, add(nextPc, 4)));
    // The port is held to the spec, and the registers to the port, so that the solver works through the ALU only once.
    const told = clock.ports.registers.length === 1 ? inCase(clock.ports.registers[0].value) : undefined;
    const state = nextPairings(subject, places, clock, expect(isa, instruction, word, clock.pc, told).step.next);
    return {
      instruction,
      word,
      assumptions: [inText, holdIn(clock.before), step.defined, step.jump ? isPlain : TRUE],
      remembers: implies(continues, inCase(remembers)),
      isPlain,
      expectation,
      state: state.map((pairing) => ({ ...pairing, observed: inCase(pairing.observed) })),
      clock: {
        ...clock,
        value: (term) => inCase(clock.value(term)),
        nextPc: inCase(clock.nextPc),
        nextFetch: inCase(clock.nextFetch),
        keepsRom: inCase(clock.keepsRom),
        ends: inCase(clock.ends),
        ports: {
          registers: clock.ports.registers.map((port) => mapWrite(port, inCase)),
          memory: clock.ports.memory.map((port) => mapWrite(port, inCase)),
        },
      },
    };
  };
  return { places, hidden: hiddenRegisters(subject, places, counter).map(({ name }) => name), proveBasis, caseOf };
}
