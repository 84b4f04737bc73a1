/** The lemmas about what lies between instructions: reset, fetch, bubbles, the unit's rest, and progress. */
import {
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
  or,
  TRUE,
  variable,
} from '../../../core/model/build.js';
import { valueIn } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { holdReset } from '../reset.js';
import { resetKeepsProgram } from '../state/program.js';
import { isInText } from '../state/spec.js';
import { ANY_REGISTER, anyWord, claimsOf, isInData, sparesProgram } from './claims.js';
import { holdsItsWord } from './guesses.js';
import { type Lemma, lemma } from './lemma.js';
import { isOnCourse, premisesOf, type Start } from './start.js';
import { entering, readerOf, startingAt, waiting } from './step.js';
import { afterReset, FILLED, HELD_PC, HELD_WORD, IN_SLOT } from './tracked.js';
import { atFront, commits, isDead, standsAt, viewOf, writesIn } from './view.js';
import { cycles, Window } from './window.js';
import { isLegal, isOneOf, isReserved } from './words.js';

/** The first view is the spec's first state. */
export function resetLemma(start: Start, midRun: boolean): Lemma {
  const { tracked, invariants } = start;
  const { design, store, last } = tracked;
  const { isa } = design;
  const first = afterReset(tracked, midRun ? start.state : undefined);
  const window = new Window(tracked, first, { first: last + 1 });
  const { front, GPR, MEM, state, facts } = viewOf(window, 0);
  const word = anyWord(isa);
  const writes = [
    ...cycles(last).flatMap((cycle) => writesIn(window, 'registers', cycle)),
    ...cycles(store).flatMap((cycle) => writesIn(window, 'memory', cycle)),
  ];
  const { registers, data } = isa.startsZero;
  const cleared = [...state].filter(
    ([name]) => name !== isa.exceptions?.lines && (registers || !isa.state.get(name)?.mdu),
  );
  const claims = new Map([
    ['the first PC', standsAt(isa, front, startingAt(constant(32, isa.text.base)))],
    ['the register file', registers ? eq(GPR(ANY_REGISTER), 0) : TRUE],
    ['data memory', data ? implies(isInData(isa, word), eq(MEM(word), 0)) : TRUE],
    ...cleared.map(([name, value]) => [name, eq(value, 0)] as const),
    ['the spare state', all([valueIn(first, invariants), ...facts])],
    [
      'the first writes',
      all([...writes.map(({ enable }) => not(enable)), ...cycles(store).map((cycle) => sparesProgram(window, cycle))]),
    ],
  ]);
  if (!midRun) return lemma('reset', 'from power-on', [], claims);
  claims.set('the program', resetKeepsProgram(design, start.state, holdReset(design.cpu, start.state)));
  return lemma(
    'reset in mid-run',
    'from any cycle of a defined program',
    premisesOf(start, new Window(tracked, start.state)),
    claims,
  );
}

export function fetchLemma(start: Start): Lemma {
  const window = new Window(start.tracked, start.state);
  const claims = new Map([['the word', window.at(1, holdsItsWord(start.tracked))]]);
  return lemma('fetch', "the first stage holds the program's word at its PC", premisesOf(start, window), claims);
}

/** Nothing else ties the lines to the outside: Cause and the interrupt logic could agree on a dead one. */
export function linesLemma(start: Start): Lemma {
  const { design, state } = start.tracked;
  const { isa, cpu } = design;
  const window = new Window(start.tracked, start.state);
  const { stage = 0, value: lines = FALSE } = state.get(isa.exceptions?.lines ?? '') ?? {};
  const port = cpu.interrupt ? variable(cpu.interrupt.input, 1) : FALSE;
  const wired = cycles(lines.width).map((line) => {
    const device = isa.devices.find((each) => each.line === line);
    return eq(
      bit(lines, line),
      device?.kind === 'timer' ? (start.tracked.requests.get(line) as Term) : device ? port : FALSE,
    );
  });
  const claims = new Map([['the interrupt lines', window.at(stage, all(wired))]]);
  return lemma(
    'interrupt lines',
    'each device drives a line of its own, and the others are low',
    premisesOf(start, window),
    claims,
  );
}

/** What does not reach the stage that commits changes nothing, unless an interrupt is taken in its place. */
export function bubbleLemma(start: Start): Lemma {
  const { tracked, state, loose } = start;
  const { isa } = tracked.design;
  const window = new Window(tracked, state, { loose });
  const before = viewOf(window, 0);
  const assumptions = [...premisesOf(start, window), ...isOnCourse(tracked, before), not(commits(window, 0))];
  let claims = claimsOf(window, before, waiting(before));
  if (isa.exceptions) {
    const value = readerOf(isa, before, HELD_WORD);
    const { when, code } = isa.exceptions.interrupt;
    const trapped = window.at(tracked.commit, tracked.trap);
    const entered = claimsOf(window, before, entering(isa, value(code), value));
    const either = [...claims].map(([what, still]) => [what, mux(trapped, entered.get(what) as Term, still)] as const);
    claims = new Map([['the decision to trap', implies(trapped, value(when))], ...either]);
    // The victim is the instruction that the bubble stands before.
    assumptions.push(implies(trapped, atFront(window, 0, implies(FILLED, tracked.mayTrap))));
  }
  return lemma('bubbles', 'stalls and killed instructions change nothing', assumptions, claims);
}

/** One lemma for all that leaves HI and LO alone, which spares each instruction's lemma the unit's history. */
export function unitLemma(start: Start): Lemma {
  const { tracked, state, loose } = start;
  const { isa } = tracked.design;
  const window = new Window(tracked, state, { loose });
  const [before, after] = [0, 1].map((cycle) => viewOf(window, cycle));
  const word = window.at(0, HELD_WORD);
  const executes = and(commits(window, 0), window.at(0, isInText(isa, HELD_PC)));
  const claims = [...after.state].flatMap(([name, value]): [string, Term][] => {
    const written = and(
      executes,
      isOneOf(isa, word, ({ effects }) => effects.state.has(name)),
    );
    const kept = all([
      or(isDead(window, 1, name), and(eq(value, before.state.get(name) as Term), not(isDead(window, 0, name)))),
      ...after.facts.filter((_, i) => tracked.facts[i].of === name),
    ]);
    return isa.state.get(name)?.mdu ? [[name, or(written, kept)]] : [];
  });
  const defined = implies(executes, or(isLegal(isa, word, window.at(0, IN_SLOT)), isReserved(tracked.design, word)));
  const assumptions = [...premisesOf(start, window), ...isOnCourse(tracked, before), defined];
  return lemma(
    'multiply and divide unit',
    'only its own instructions change what it will give',
    assumptions,
    new Map(claims),
  );
}

/** Only a step of the spec kills, and no stall lasts `bound` cycles. Without kills, the second cycle with no stall commits. */
export function progressLemma(start: Start, bound: number): Lemma {
  const { tracked, state } = start;
  const { stall, kills, commit, trap } = tracked;
  const pins = cycles(bound).flatMap((cycle) => [
    { cycle, signal: stall, value: true },
    { cycle, signal: kills[0], value: false },
  ]);
  const [window, stalled] = [new Window(tracked, state), new Window(tracked, state, { pins })];
  const steps = cycles(commit + 1).flatMap((from) => [commits(window, from), window.at(from + commit, trap)]);
  const claims = new Map([
    ['the kills', implies(window.at(commit, any(kills)), any(steps))],
    ['the end of a stall', not(all(cycles(bound).map((cycle) => stalled.holds(cycle))))],
  ]);
  const scope = `an instruction retires or traps at least every ${2 * bound + commit + 1} cycles`;
  return lemma('progress', scope, [...premisesOf(start, window), ...isOnCourse(tracked, viewOf(window, 0))], claims);
}
