/**
 * Runs a scenario on a design. Data stays symbolic, but control is made to go the way that it goes for one sample of
 * the variables, and the conditions for that are kept. Further samples cover the other ways, if there are any.
 */
import * as bv from '../../../core/model/build.js';
import { STREAMS } from '../../../core/model/execution.js';
import type { State } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import type { Surroundings } from '../../../engine/machine.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { inputsOf, mapWrite, type Streams } from '../state/ports.js';
import type { Subject } from '../subject.js';
import type { Idle } from './idle.js';
import type { Scenario } from './scenario.js';

/** Ample for two dividers that take a cycle for each bit. */
const MOST_CYCLES = 256;

export interface Run {
  /** What holds for the sample, and makes control go this way. */
  path: Term[];
  observed: Streams;
  /** The fetch address of each cycle. */
  fetched: Term[];
  final: State;
}

class Decisions {
  readonly path: Term[] = [];

  constructor(
    readonly sample: Assignment,
    readonly facts: Map<Term, Term>,
  ) {}

  /** The constant that `term` is taken to be from now on. */
  decide(term: Term): Term {
    const known = term.op === 'const' ? term : this.facts.get(term);
    if (known?.op === 'const') return known;
    const value = bv.constant(term.width, this.sample(term));
    this.path.push(bv.eq(term, value));
    this.learn(term, value);
    return value;
  }

  private learn(term: Term, value: Term): void {
    this.facts.set(term, value);
    if (term.op === 'not') this.learn(term.args[0], bv.not(value));
    const decidesBoth = (term.op === 'and' && value === bv.TRUE) || (term.op === 'or' && value === bv.FALSE);
    if (decidesBoth) for (const operand of term.args) this.learn(operand, value);
  }
}

/** The ROM holds the scenario's words, and everywhere else a word that shows if it is executed. */
function romOf(subject: Subject, words: Scenario['words'], decisions: Decisions): Surroundings['overlay'] {
  const { cpu, isa } = subject.design;
  const astray = bv.constant(32, subject.marks.astray);
  const holdsData = (cpu.model.memories.get(cpu.rom.memory)?.writes ?? []).some(({ kind }) => kind === 'word');
  const holds = (condition: Term): boolean => decisions.decide(condition) === bv.TRUE;
  return (memory, address) => {
    if (memory !== cpu.rom.memory) return undefined;
    const slot = bv.sub(address, cpu.rom.offset);
    if (holdsData && !holds(bv.ult(bv.zext(slot, 64), isa.text.words))) return undefined;
    const hits = words.map((entry) => bv.eq(slot, bv.resize(entry.slot, slot.width)));
    const index = hits.findIndex((hit) => hit !== bv.FALSE && decisions.sample(hit) === 1n);
    // No two words share a slot, so one hit says all that the misses would.
    for (const hit of index < 0 ? hits : [hits[index]]) decisions.decide(hit);
    return words[index]?.word ?? astray;
  };
}

/** `facts` are terms of the design that are to be called something else. */
export function runScenario(
  subject: Subject,
  start: Idle,
  scenario: Scenario,
  sample: Assignment,
  facts: ReadonlyMap<Term, Term> = new Map(),
): Run {
  const { machine, markStream, ports } = subject;
  const { cpu } = subject.design;
  const decisions = new Decisions(sample, new Map(facts));
  const overlay = romOf(subject, scenario.words, decisions);
  const observed: Streams = { registers: [], memory: [] };
  const fetched: Term[] = [];
  const fixedSlots = new Set(scenario.words.flatMap(({ slot }) => (slot.op === 'const' ? [slot.value] : [])));
  /** What must be decided before this cycle's control is known. */
  const undecided = (): Term | undefined => {
    const fetch = machine.value(cpu.fetch);
    // After a jump through a register to a known word, a constant PC keeps all later terms small.
    const isAtKnownWord = fetch.op !== 'const' && fixedSlots.has(sample(fetch));
    const counters = isAtKnownWord ? start.counters.map(({ now }) => machine.value(now)) : [];
    // Branches, stalls and exceptions all show as a choice of the next PC.
    const choices = start.counters.map(({ next }) => machine.value(next)).filter(({ op }) => op === 'mux');
    return [...counters, ...choices.map(({ args }) => args[0])].find(
      (term) => term.op !== 'const' && !decisions.facts.has(term),
    );
  };
  let { state } = start;
  for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
    const surroundings = { input: inputsOf(cpu, `cycle ${cycle} `), overlay, facts: decisions.facts };
    machine.enter(state, surroundings);
    for (let term = undecided(); term; term = undecided()) {
      decisions.decide(term);
      machine.enter(state, surroundings);
    }
    fetched.push(machine.value(cpu.fetch));
    for (const stream of STREAMS) {
      for (const port of ports[stream]) {
        if (decisions.decide(machine.value(port.enable)) === bv.FALSE) continue;
        observed[stream].push(mapWrite(port, (term) => machine.value(term)));
      }
    }
    state = machine.next();
    if (observed[markStream].length >= scenario.expected[markStream].length) break;
  }
  return { path: decisions.path, observed, fetched, final: state };
}
