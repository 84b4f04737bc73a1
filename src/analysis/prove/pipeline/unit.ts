/** HI and LO in the view are what the multiply and divide unit will give when it is left to finish. */
import { entry } from '../../../core/maps.js';
import { all, any, constant, eq, firstOf } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter } from '../../../core/model/walk.js';
import type { Kept, Tuple, Unit } from '../../../discover/pipeline/flow.js';
import type { Tracked } from './tracked.js';

/** Enough for a divider that takes two cycles a bit. */
const MOST_CYCLES = 80;

type Values = Map<Term, Term>;

function heldBy(counter: Term, value: Tuple[number]): Term {
  return value === undefined ? counter : constant(counter.width, value);
}

/** The unit's registers in each cycle from a tuple on, until they rest. Each `x` is all `unknown`. */
function course({ counters, data, idling }: Unit, tuple: Tuple, unknown: number): Values[] {
  const first = counters.map((counter, i) => [counter, heldBy(counter, tuple[i])] as const);
  const states: Values[] = [new Map([...first, ...data.map((register) => [register, register] as const)])];
  for (const values of states) {
    const value = rewriter({ variable: (term) => values.get(term) ?? constant(term.width, unknown) });
    const next = [...idling].map(([register, term]) => [register, value(term)] as const);
    const rests = next.every(([register, term]) => term === values.get(register));
    if (!rests && states.length < MOST_CYCLES) states.push(new Map(next));
  }
  return states;
}

/**
 * `tuple`, and those that follow it in an idle CPU. Where the unit rests, a counter is left open if the unit ignores
 * it and was seen to rest with another value there. Without that, a busy flag that is never cleared would be let in.
 */
export function tuplesFrom(unit: Unit, tuple: bigint[]): Tuple[] {
  const rests = (values: Tuple): boolean => course(unit, values, 0).length === 1;
  const resting = unit.tuples.filter(rests);
  const all = course(unit, tuple, 0).map((values) => unit.counters.map((counter) => values.get(counter) as Term));
  const known = all.filter((terms) => terms.every(({ op }) => op === 'const'));
  return known.map((terms) => {
    let widest: Tuple = terms.map(({ value }) => value);
    for (const [i, { value }] of terms.entries()) {
      const wider = widest.with(i, undefined);
      if (resting.some((other) => other[i] !== value) && rests(wider)) widest = wider;
    }
    return widest;
  });
}

export function isAmong({ counters }: Unit, tuples: Tuple[]): Term {
  return any(tuples.map((tuple) => all(counters.map((counter, i) => eq(counter, heldBy(counter, tuple[i]))))));
}

function finished(unit: Unit, place: Term, unknown: number): Term {
  const byResult = new Map<Term, Tuple[]>();
  for (const tuple of unit.tuples) {
    const values = course(unit, tuple, unknown).at(-1) as Values;
    const result = rewriter({ variable: (term) => values.get(term) })(place);
    if (result !== place) entry(byResult, result, () => []).push(tuple);
  }
  return firstOf(
    [...byResult].map(([result, tuples]) => [isAmong(unit, tuples), result]),
    place,
  );
}

export function withFinishedUnit(tracked: Tracked, unit: Unit | undefined): Tracked {
  if (!unit) return tracked;
  const state = new Map(tracked.state);
  const facts: Kept[] = [...tracked.facts];
  for (const [name, { stage, value }] of tracked.state) {
    if (!tracked.design.isa.state.get(name)?.mdu) continue;
    const [result, other] = [0, -1].map((unknown) => finished(unit, value, unknown));
    state.set(name, { stage, value: result });
    // A division by zero would give `x`, and no defined program leaves one pending.
    if (result !== other) facts.push({ stage, value: eq(result, other), of: name });
  }
  return { ...tracked, unit, state, facts };
}
