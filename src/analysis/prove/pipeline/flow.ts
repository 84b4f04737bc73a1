/** The lemmas about what lies between instructions: reset, fetch, bubbles and progress. */

import {
  add,
  all,
  and,
  any,
  bit,
  constant,
  eq,
  FALSE,
  implies,
  mux,
  not,
  resize,
  TRUE,
  variable,
} from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { substitute } from '../../../core/model/walk.js';
import type { Budget } from '../../../core/result/budget.js';
import { PC, WORD } from '../../../isa/spec/encoding.js';
import { solveWithin } from '../obligation.js';
import { isInText, slotOf } from '../state/spec.js';
import { ANY_REGISTER, anyWord, claimsOf, isSamePlace } from './claims.js';
import { type Lemma, lemma } from './lemma.js';
import type { Start } from './start.js';
import { entering, readerOf, startingAt, waiting } from './step.js';
import { FILLED, isSequential, type Tracked } from './tracked.js';
import { commits, passageOf, registerWriteIn, storeIn, trapping, viewOf } from './view.js';
import { Window } from './window.js';

/** The lengths of stall to try: for a design without a divider, with one, and with one that takes a cycle a bit. */
const STALL_BOUNDS = [4, 20, 68];

function cycles(count: number): number[] {
  return Array.from({ length: count }, (_, cycle) => cycle);
}

export function resetLemma(tracked: Tracked): Lemma {
  const { design, afterReset, ram, commit, last } = tracked;
  const { isa } = design;
  const window = new Window(tracked, afterReset);
  const { place, GPR, MEM, state } = viewOf(window, 0);
  const word = anyWord(isa);
  const writes = [
    ...cycles(last).map((t) => registerWriteIn(window, t)),
    ...cycles(commit).map((t) => storeIn(window, t)),
  ];
  const cleared = [...state].filter(([name]) => name !== isa.exceptions?.lines);
  const claims = new Map([
    ['the first PC', isSamePlace(place, startingAt(constant(32, isa.text.base)))],
    ['the first writes', not(any(writes.map(({ enable }) => enable)))],
    ['the register file', isa.startsZero.registers ? eq(GPR(ANY_REGISTER), 0) : TRUE],
    ['data memory', eq(MEM(word), isa.startsZero.data ? 0 : afterReset.memory(ram)(word))],
    ...cleared.map(([name, value]) => [name, eq(value, 0)] as const),
  ]);
  return lemma('reset', "from any state, reset gives the spec's first state", [], claims);
}

export function fetchLemma({ tracked, state, assumption }: Start): Lemma {
  const { isa, cpu } = tracked.design;
  const window = new Window(tracked, state, { loose: true });
  const pc = window.at(0, tracked.front.pc);
  const faults = substitute(isa.exceptions?.fetch.when ?? FALSE, new Map([[PC.name, pc]]));
  const width = tracked.model.memories.get(cpu.rom.memory)?.addressWidth as number;
  const address = add(resize(slotOf(isa, pc), width), cpu.rom.offset);
  const [now, next] = [0, 1].map((cycle) => window.state(cycle).memory(cpu.rom.memory));
  const fetched = all([window.at(0, FILLED), isInText(isa, pc), not(faults)]);
  const anywhere = variable('any slot', width);
  const claims = new Map([
    ['the word', implies(fetched, eq(WORD, now(address)))],
    ['the program', eq(next(anywhere), now(anywhere))],
  ]);
  return lemma('fetch', "the first stage holds the program's word at its PC", [assumption], claims);
}

/** Nothing else ties the lines to the outside: Cause and the interrupt logic could agree on a dead one. */
export function linesLemma({ tracked, state, assumption }: Start): Lemma {
  const { isa, cpu } = tracked.design;
  const window = new Window(tracked, state);
  const lines = viewOf(window, 0).state.get(isa.exceptions?.lines ?? '');
  const port = cpu.interrupt ? window.at(tracked.commit, variable(cpu.interrupt.input, 1)) : FALSE;
  const wired = cycles(lines?.width ?? 0).map((line) => {
    const device = isa.devices.find((each) => each.line === line);
    return device?.kind === 'timer' ? TRUE : eq(bit(lines as Term, line), device ? port : FALSE);
  });
  const claims = new Map([['the interrupt lines', all(wired)]]);
  return lemma('interrupt lines', 'the interrupt port drives its line, and unused lines are low', [assumption], claims);
}

/** What does not reach the stage that commits changes nothing, unless an interrupt is taken in its place. */
export function bubbleLemma({ tracked, state, assumption, isolated }: Start): Lemma {
  const { isa } = tracked.design;
  const window = new Window(tracked, state, { loose: true, isolated });
  const passage = passageOf(window);
  let claims = claimsOf(tracked, passage, waiting(passage.before));
  if (isa.exceptions) {
    const value = readerOf(isa, passage.before, WORD, constant(32, 0));
    const { when, code } = isa.exceptions.interrupt;
    const trapped = window.holds(trapping(tracked, true));
    const entered = claimsOf(tracked, passage, entering(isa, value(code), value));
    const either = [...claims].map(([what, still]) => [what, mux(trapped, entered.get(what) as Term, still)] as const);
    claims = new Map([['the decision to trap', implies(trapped, value(when))], ...either]);
  }
  const assumptions = [assumption, isSequential(passage.before.place), not(commits(window, 0))];
  return lemma('bubbles', 'stalls and flushed instructions change nothing', assumptions, claims);
}

function stallEnds({ tracked, state }: Start, length: number): Term {
  const [{ stall, flush }] = tracked.pipeline.stages;
  const stalls = cycles(length).map((cycle) => ({ cycle, signal: stall, value: true }));
  const kept = cycles(length).map((cycle) => ({ cycle, signal: flush, value: false }));
  const window = new Window(tracked, state, { pins: [...stalls, ...kept], loose: true });
  return not(all(stalls.map((pin) => window.holds(pin))));
}

/** A few cycles without a step of the spec end in a stall, and no stall lasts. */
export async function progressLemma(start: Start, budget: Budget): Promise<Lemma> {
  const { tracked, state, assumption } = start;
  const [{ stall, flush }] = tracked.pipeline.stages;
  let bound = 0;
  for (bound of STALL_BOUNDS) {
    if ((await solveWithin([assumption, not(stallEnds(start, bound))], budget)).status !== 'sat') break;
  }
  const window = new Window(tracked, state, { loose: true, isolated: start.isolated });
  const refill = tracked.commit + 1;
  const trapped = (from: number): Term =>
    tracked.design.isa.exceptions ? window.holds(trapping(tracked, true, from)) : FALSE;
  const steps = cycles(refill + 1).flatMap((from) => [commits(window, from), trapped(from)]);
  const claims = new Map([
    ['the refill', any([...steps, window.at(refill, and(stall, not(flush)))])],
    ['the end of a stall', stallEnds(start, bound)],
  ]);
  const scope = `an instruction retires or traps at least every ${bound + refill} cycles`;
  return lemma('progress', scope, [assumption], claims);
}
