/** Follows a wrong value back through the design, to the lines that drove it. */
import { formatPosition, type Position } from '../../core/input/diagnostic.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { variablesOf } from '../../core/model/walk.js';
import type { Recording } from './recording.js';

export interface Clues {
  /** Values known to be right, such as the golden operands and result. The trail ends at them. */
  good: Set<bigint>;
  /** The value that was written instead. */
  wrong?: bigint;
  /** The instruction works on its own, so what selects its operands is at fault, and not what computes with them. */
  hazard: boolean;
}

export interface Drivers {
  /** The likeliest first. */
  suspects: { at: Position; cycle: number }[];
  /** The signals that carried or selected the value. */
  involved: Set<string>;
  /** Where the `x` values and unset registers that were met come from. */
  unknowns: Position[];
}

/** How strongly a line is suspected, the most first. */
const RANK = { passesOverGood: 0, computes: 1, selectsOperand: 2, selects: 3, feeds: 4 };
const MAX_VISITS = 4000;

interface Visit {
  term: Term;
  cycle: number;
  /** The wire or register whose definition the term is part of. */
  at?: Position;
  /** No operator lies between the term and the wrong output. */
  direct: boolean;
}

class Trail {
  readonly ranked = new Map<string, { at: Position; cycle: number; rank: number }>();
  readonly involved = new Set<string>();
  readonly unknowns: Position[] = [];

  constructor(
    private readonly model: Model,
    private readonly recording: Recording,
    private readonly clues: Clues,
  ) {}

  /** What to visit next. */
  follow(visit: Visit): Visit[] {
    const { op } = visit.term;
    if (op === 'var') return this.throughName(visit);
    return op === 'mux' ? this.throughMux(visit) : this.throughOperator(visit);
  }

  private throughName(visit: Visit): Visit[] {
    const { term, cycle, direct } = visit;
    const { wires, registers, inputs } = this.model;
    const [wire, register, input] = [wires.get(term.name), registers.get(term.name), inputs.get(term.name)];
    this.involved.add(term.name);
    if (wire) return [{ ...visit, term: wire.value, at: wire.at ?? visit.at }];
    if (register && cycle > 0) return [{ term: register.next, cycle: cycle - 1, at: register.at, direct }];
    const origin = register?.initial === undefined && input?.kind !== 'port' ? (register ?? input)?.at : undefined;
    if (origin) this.unknowns.push(origin);
    return [];
  }

  private throughMux(visit: Visit): Visit[] {
    const { term, cycle, at } = visit;
    const [condition, ...sides] = term.args;
    const [taken, other] = this.recording.value(condition, cycle) ? sides : sides.reverse();
    const selectors = variablesOf([condition]).map(({ name }) => name);
    for (const name of selectors) this.involved.add(name);
    // A guard against a floating value is no choice that the designer made, so ask why it floats.
    if (this.isUnknown(taken)) return [taken, condition].map((next) => ({ ...visit, term: next }));
    if (this.isGood(other, cycle) && !this.isGood(taken, cycle)) {
      const selectedAt = selectors.map((name) => this.model.wires.get(name)?.at).find((place) => place);
      for (const place of [at, selectedAt]) this.suspect(place, cycle, RANK.passesOverGood);
    } else if (other.op !== 'const' && !this.isUnknown(other)) {
      this.suspect(at, cycle, this.clues.hazard && !visit.direct ? RANK.selectsOperand : RANK.selects);
    }
    return [{ ...visit, term: taken }];
  }

  private throughOperator({ term, cycle, at, direct }: Visit): Visit[] {
    const moves = term.op === 'slice';
    const makesWrong =
      term.width === 32 && this.clues.wrong !== 0n && this.recording.value(term, cycle) === this.clues.wrong;
    if (!moves) this.suspect(at, cycle, (direct || makesWrong) && !this.clues.hazard ? RANK.computes : RANK.feeds);
    const operands =
      term.op === 'read' ? [] : term.args.filter((arg) => arg.op !== 'const' && !this.isGood(arg, cycle));
    return operands.map((arg) => ({ term: arg, cycle, at, direct: direct && moves }));
  }

  private isUnknown({ op, name }: Term): boolean {
    return op === 'var' && this.model.inputs.get(name)?.kind === 'unknown';
  }

  /** Zero is on too many wires to be a clue. */
  private isGood(term: Term, cycle: number): boolean {
    if (term.width !== 32 || term.op === 'const') return false;
    const value = this.recording.value(term, cycle);
    return value !== 0n && this.clues.good.has(value);
  }

  private suspect(at: Position | undefined, cycle: number, rank: number): void {
    const key = at && formatPosition({ ...at, column: undefined });
    if (at && key && rank < (this.ranked.get(key)?.rank ?? Infinity)) this.ranked.set(key, { at, cycle, rank });
  }
}

export function findDrivers(model: Model, recording: Recording, start: Term, cycle: number, clues: Clues): Drivers {
  const trail = new Trail(model, recording, clues);
  const seen = new Set<string>();
  // Later cycles first, so that the run is replayed once for each.
  for (let now: Visit[] = [{ term: start, cycle, direct: true }]; now.length > 0; ) {
    const earlier: Visit[] = [];
    for (let visit = now.shift(); visit && seen.size < MAX_VISITS; visit = now.shift()) {
      const key = `${visit.cycle} ${visit.term.id}`;
      if (seen.has(key)) continue;
      seen.add(key);
      for (const next of trail.follow(visit)) (next.cycle === visit.cycle ? now : earlier).push(next);
    }
    now = earlier;
  }
  const met = [...trail.ranked.values()];
  // Of the operators that give the wrong value, the deepest made it and the others handed it on.
  const computing = met.filter(({ rank }) => rank === RANK.computes).reverse();
  const suspects = [...computing, ...met.filter(({ rank }) => rank !== RANK.computes)].sort((a, b) => a.rank - b.rank);
  return { suspects, involved: trail.involved, unknowns: trail.unknowns };
}
