/** Facts about every cycle of a defined run. They are guessed, and kept only if they are inductive. */
import { all, and, eq, implies, not } from '../../../core/model/build.js';
import { valueIn } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import type { Budget } from '../../../core/result/budget.js';
import { placesOf } from '../../../discover/state.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { type Obligation, solveWithin } from '../obligation.js';
import { guessFront, holdsItsWord, plausible } from './guesses.js';
import { type Level, premisesOf, startAt } from './start.js';
import { afterReset, type Tracked } from './tracked.js';
import { isAmong, tuplesFrom, withFinishedUnit } from './unit.js';
import { Window } from './window.js';

export interface Established {
  tracked: Tracked;
  /** Those about the front of the pipeline, and all. */
  front: Term;
  invariants: Term;
  /** They say that reset establishes the invariants and that every cycle keeps them. */
  obligations: Obligation[];
}

/** How often the tuples that the unit was seen to take may turn out too few. */
const MOST_SURPRISES = 24;
const SCOPE = 'the facts that the other lemmas assume hold after reset, and every cycle keeps them';

interface Round {
  obligation: Obligation;
  counterexample?: Assignment;
  /** The values that a term has in the counterexample, in each state that must meet the facts. */
  valuesOf(terms: Term[]): bigint[][];
}

/** Asks whether `facts` are inductive, given those that are `known` to be. */
async function ask(tracked: Tracked, level: Level, known: Term, facts: Term[], budget: Budget): Promise<Round> {
  const start = startAt(level, tracked, all([known, ...facts]));
  const window = new Window(tracked, start.state);
  const premise = all(premisesOf(start, window));
  const [first, ...later] = [afterReset(tracked), window.state(1), afterReset(tracked, start.state)];
  const claim = and(
    valueIn(first, all(facts)),
    implies(premise, all(later.map((state) => valueIn(state, all(facts))))),
  );
  const { assignment } = await solveWithin([not(claim)], budget);
  const states = assignment ? [first, ...(assignment(premise) ? later : [])] : [];
  return {
    obligation: { name: 'pipeline invariants', assumptions: [], claim, scope: SCOPE },
    counterexample: assignment,
    valuesOf: (terms) => states.map((state) => terms.map((term) => assignment?.(valueIn(state, term)) ?? 0n)),
  };
}

function survivors(facts: Term[], { valuesOf }: Round): Term[] {
  const values = valuesOf(facts);
  return facts.filter((_, i) => values.every((row) => row[i] === 1n));
}

/** Drops the guesses that reset or a cycle breaks, until the rest keep each other. */
export async function establish(tracked: Tracked, budget: Budget): Promise<Established> {
  const zeros = placesOf(tracked.design).zeros.map((place) => eq(place, 0));
  const fetches = holdsItsWord(tracked);
  let facts = plausible(tracked, [...guessFront(tracked), ...tracked.constants, ...zeros]);
  let round = await ask(tracked, 'any state', fetches, facts, budget);
  while (round.counterexample) {
    facts = survivors(facts, round);
    round = await ask(tracked, 'any state', fetches, facts, budget);
  }
  const front = all([fetches, ...facts]);
  const obligations = [round.obligation];

  // These hold only because of what the first stage has sent on, such as no operation to a busy unit.
  let { unit } = tracked;
  let deep = zeros.filter((fact) => !facts.includes(fact));
  const deepFacts = (): Term[] => [...deep, ...(unit ? [isAmong(unit, unit.tuples)] : [])];
  for (let surprises = 0; deepFacts().length > 0; surprises++) {
    round = await ask(tracked, 'control', front, deepFacts(), budget);
    if (!round.counterexample) {
      obligations.push(round.obligation);
      break;
    }
    deep = survivors(deep, round);
    if (!unit) continue;
    const known = unit;
    const tuples = [...unit.tuples, ...round.valuesOf(unit.counters).flatMap((tuple) => tuplesFrom(known, tuple))];
    const distinct = [...new Map(tuples.map((tuple) => [tuple.join(), tuple])).values()];
    unit = surprises < MOST_SURPRISES ? { ...unit, tuples: distinct } : undefined;
  }
  const invariants = all([front, ...deepFacts()]);
  return { tracked: withFinishedUnit(tracked, unit ?? tracked.unit), front, invariants, obligations };
}
