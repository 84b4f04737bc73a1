/** Follows a wrong value back through the design, to the lines that drove it. */
import { formatPosition, type Position } from '../../input/diagnostic.js';
import type { Model } from '../../model/model.js';
import type { Term } from '../../model/term.js';
import { variablesOf } from '../../model/walk.js';
import type { Recording } from './recording.js';

export interface Drivers {
  sources: Position[];
  /** The wires that carried or selected the value, in its last two cycles. */
  involved: Set<string>;
  /** The `x` values and unset registers that were met. */
  unknowns: { name: string; at?: Position }[];
}

/** How strongly a line is suspected, the most first. */
const RANK = { passedOver: 1, computes: 2, selects: 3, feeds: 4 };
const MAX_SOURCES = 6;
const MAX_VISITS = 4000;

interface Visit {
  term: Term;
  cycle: number;
  /** The wire or register whose definition the term is part of. */
  at?: Position;
  /** No operator lies between the term and the wrong output. */
  direct: boolean;
}

/** `good` holds values known to be right, such as the golden operands and result. The trail ends at them. */
export function findDrivers(
  model: Model,
  recording: Recording,
  start: Term,
  cycle: number,
  good: Set<bigint>,
): Drivers {
  const ranked = new Map<string, { at: Position; rank: number }>();
  const unknowns: Drivers['unknowns'] = [];
  const involved = new Set<string>();
  const firstCycle = cycle;
  const suspect = (at: Position | undefined, rank: number): void => {
    const key = at && formatPosition({ ...at, column: undefined });
    if (at && key && rank < (ranked.get(key)?.rank ?? Infinity)) ranked.set(key, { at, rank });
  };
  const positionOf = (term: Term): Position | undefined =>
    term.op === 'var' ? model.wires.get(term.name)?.at : term.args.map(positionOf).find((at) => at);

  const follow = (visit: Visit): Visit[] => {
    const { term, cycle, at, direct } = visit;
    const value = (of: Term): bigint => recording.value(of, cycle);
    const isGood = (of: Term): boolean =>
      of.width === 32 && of.op !== 'const' && value(of) !== 0n && good.has(value(of));
    if (term.op === 'var') {
      const wire = model.wires.get(term.name);
      if (cycle >= firstCycle - 1) involved.add(term.name);
      if (wire) return [{ ...visit, term: wire.value, at: wire.at ?? at }];
      const register = model.registers.get(term.name);
      if (register && cycle > 0) return [{ term: register.next, cycle: cycle - 1, at: register.at, direct }];
      const origin = register ?? model.inputs.get(term.name);
      const isUnknown = register ? register.initial === undefined : model.inputs.get(term.name)?.kind === 'unknown';
      if (isUnknown) unknowns.push({ name: term.name, at: origin?.at });
      return [];
    }
    if (term.op === 'mux') {
      const [condition, ...sides] = term.args;
      const [taken, other] = value(condition) ? sides : sides.reverse();
      if (cycle >= firstCycle - 1) for (const { name } of variablesOf([condition])) involved.add(name);
      const passedOver = isGood(other) && value(other) !== value(taken);
      if (passedOver) for (const place of [at, positionOf(condition)]) suspect(place, RANK.passedOver);
      else if (other.op !== 'const' && !isHeld(other)) suspect(at, RANK.selects);
      return [{ ...visit, term: taken }];
    }
    if (term.op === 'const' || term.op === 'read') {
      suspect(at, direct ? RANK.computes : RANK.feeds);
      return [];
    }
    const moves = term.op === 'slice';
    if (!moves) suspect(at, direct ? RANK.computes : RANK.feeds);
    return term.args
      .filter((arg) => arg.op !== 'const' && !isGood(arg))
      .map((arg) => ({ term: arg, cycle, at, direct: direct && moves }));
  };
  const isHeld = (term: Term): boolean => term.op === 'var' && model.registers.has(term.name);

  const seen = new Set<string>();
  // Later cycles first, so that the run is replayed once for each.
  for (let now = [{ term: start, cycle, direct: true } as Visit]; now.length > 0; ) {
    const earlier: Visit[] = [];
    for (let visit = now.shift(); visit && seen.size < MAX_VISITS; visit = now.shift()) {
      const key = `${visit.cycle} ${visit.term.id}`;
      if (seen.has(key)) continue;
      seen.add(key);
      for (const next of follow(visit)) (next.cycle === visit.cycle ? now : earlier).push(next);
    }
    now = earlier;
  }
  const sources = [...ranked.values()].sort((a, b) => a.rank - b.rank).map(({ at }) => at);
  return { sources: sources.slice(0, MAX_SOURCES), involved, unknowns };
}
