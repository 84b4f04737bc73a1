/** Runs the loops that were lifted out of Yosys, and the `initial` blocks, to the constants that they leave in an array. */

import { rejectOverLimit } from '../../../core/input/diagnostic.js';
import { entry } from '../../../core/maps.js';
import { and, constant, FALSE, isZero, mux } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { postorder, rewriter, variablesOf } from '../../../core/model/walk.js';
import { type Filling, loopsAround, type Rounds, reachOf, type Store, type VerilogArray } from './arrays.js';
import type { Circuit } from './circuit.js';
import type { Flatten } from './clock.js';

/** A row of words that get one value counts as one. */
const MAX_WRITES = 2 ** 20;
const LOOK_BACK = 8;

/** The counters' values, by the flattened counters. */
type Round = Map<Term, Term>;

interface Step {
  store: Store;
  loops: Rounds[];
  /** All flattened, but for a `reached` that no counter decides. */
  terms: [address: Term, value: Term, reached: Term, bits: Term];
}

/** Whether `term` goes up by one as `counter` does, for as long as nothing overflows. */
function follows(term: Term, counter: Term): boolean {
  const varying = term.args.filter((arg) => postorder([arg]).includes(counter));
  const keepsCount =
    term.op === 'add' ||
    (term.op === 'concat'
      ? varying[0] === term.args[1]
      : /sub|sext|slice/.test(term.op) && term.low === 0 && varying[0] === term.args[0]);
  return term === counter || (keepsCount && varying.length === 1 && follows(varying[0], counter));
}

/** One run of a loop. */
interface Course {
  counter: Term;
  count: number;
  round(index: number): Round;
  /** The values of terms while the counter is lowest, and highest. */
  ends: Flatten[];
}

function courseOf({ range, isDown, ...loop }: Rounds, outer: Round, flatten: Flatten): Course {
  const counter = flatten(loop.counter);
  const [low, high, stride] = range.map((term) => Number(BigInt.asIntN(64, valuesIn(outer)(flatten(term)).value)));
  const count = stride > 0 ? Math.floor((high - low) / stride) + 1 : 0;
  const round = (index: number): Round =>
    new Map(outer).set(counter, constant(counter.width, isDown ? high - index * stride : low + index * stride));
  const ends = (isDown ? [count - 1, 0] : [0, count - 1]).map((index) => valuesIn(round(index)));
  return { counter, count, round, ends };
}

class Runner {
  private readonly done: (Filling | Store)[] = [];
  private writes = 0;

  constructor(
    private readonly array: VerilogArray,
    private readonly flatten: Flatten,
  ) {}

  /** What `steps` come to. They are one statement, or all those of one outermost loop. */
  results(steps: Step[]): (Filling | Store)[] {
    this.sequence(steps, 0, new Map());
    const [{ loops, store }] = steps;
    return this.done
      .splice(0)
      .map((each, index, all) => ({ ...each, line: (loops[0]?.lines[0] ?? store.line) + index / all.length }));
  }

  private sequence(steps: Step[], depth: number, round: Round): void {
    const now = valuesIn(round);
    for (const [index, step] of steps.entries()) {
      const loop = step.loops[depth];
      if (!loop) this.write(step, now, 1);
      else if (steps[index - 1]?.loops[depth] !== loop)
        this.loop(
          loop,
          steps.filter(({ loops }) => loops[depth] === loop),
          depth + 1,
          round,
        );
    }
  }

  private loop(loop: Rounds, steps: Step[], depth: number, outer: Round): void {
    const course = courseOf(loop, outer, this.flatten);
    const { counter, count, round } = course;
    // What is the same in every round shows only from the last.
    const varying = steps.filter(({ terms, loops }) => loops.length > depth || variablesOf(terms).includes(counter));
    if (count > 1 && this.isRow(varying, depth, course)) {
      for (const step of varying) this.write(step, valuesIn(round(loop.isDown ? count - 2 : 0)), count - 1);
    } else {
      for (let index = 0; index < count - 1 && varying.length > 0; index++) this.sequence(varying, depth, round(index));
    }
    if (count > 0) this.sequence(steps, depth, round(count - 1));
  }

  /** Whether `steps` only give whole words one value each, at one address that moves on by one in each round. */
  private isRow(steps: Step[], depth: number, { counter, count, ends: [lowest, highest] }: Course): boolean {
    const [address] = steps[0]?.terms ?? [];
    const isPlain = ({ loops, terms: [own, ...rest] }: Step): boolean =>
      loops.length === depth &&
      own === address &&
      !variablesOf(rest).includes(counter) &&
      this.isWhole(lowest(rest[2]));
    if (!address || !steps.every(isPlain) || !follows(address, counter)) return false;
    return Number(highest(address).value - lowest(address).value) === count - 1;
  }

  private isWhole(bits: Term): boolean {
    return bits === constant(this.array.width, -1);
  }

  /** Writes `words` words, from the step's address up. */
  private write({ store, terms, loops }: Step, now: Flatten, words: number): void {
    if (++this.writes > MAX_WRITES) {
      const message = `this loop assigns over ${MAX_WRITES} words of ${this.array.name} one by one`;
      rejectOverLimit(loops[0]?.at ?? store.at, message, 'give them all one value, or make the array smaller');
    }
    const [address, word, reached, bits] = terms.map(now);
    const value = this.isWhole(bits) ? word : within(word, bits);
    if (reached === FALSE || isZero(bits)) return;
    // An `x` leaves a word as unknown as it starts.
    if (address.op !== 'const' || value.op !== 'const') return;
    const [from, once = false] = [Number(address.value), store.once];
    const enable = and(store.trigger.runs, reached);
    if (this.isWhole(bits)) this.fill({ ...store, once, enable }, from, from + words - 1, value.value);
    else if (!once) this.done.push({ ...store, address, value, mask: mux(reached, bits, constant(bits.width, 0)) });
    else {
      const earlier = [...this.array.fills, ...this.done].findLast(
        (each): each is Filling =>
          'bounds' in each && each.once && each.bounds[0].value <= from && from <= each.bounds[1].value,
      );
      this.fill(
        { ...store, once, enable },
        from,
        from,
        ((earlier?.value ?? 0n) & ~bits.value) | (value.value & bits.value),
      );
    }
  }

  private fill(
    { trigger, line, at, once, enable }: Omit<Filling, 'bounds' | 'value'>,
    from: number,
    to: number,
    value: bigint,
  ): void {
    const { done } = this;
    let [low, high] = [from, to];
    // A round may set a few neighbours in any order.
    for (let index = done.length - 1; index >= Math.max(done.length - LOOK_BACK, 0); index--) {
      const other = done[index];
      if (!('bounds' in other) || other.enable !== enable || other.value !== value) break;
      const [first, last] = other.bounds.map((bound) => Number(bound.value));
      if (low > last + 1 || high < first - 1) continue;
      [low, high] = [Math.min(low, first), Math.max(high, last)];
      done.splice(index, 1);
    }
    done.push({ trigger, line, at, once, enable, value, bounds: [constant(64, low), constant(64, high)] });
  }
}

/** Yosys pads a part of a word with `x`. */
function within(word: Term, bits: Term): Term {
  const [low, high] = [0, -1].map((level) =>
    and(rewriter({ variable: ({ width }) => constant(width, level) })(word), bits),
  );
  return low === high ? low : word;
}

function valuesIn(round: Round): Flatten {
  return round.size === 0 ? (term) => term : rewriter({ variable: (term) => round.get(term) });
}

/** Puts what they do in the place of the array's stores that stand in a lifted loop or an `initial` block. */
export function runRounds(circuit: Circuit, array: VerilogArray, flatten: Flatten): void {
  const groups = new Map<object, Step[]>();
  const counters = new Set(array.stores.flatMap(loopsAround).map(({ counter }) => flatten(counter)));
  for (const store of array.stores.splice(0)) {
    const loops = loopsAround(store);
    if (loops.length === 0 && !store.once) {
      array.stores.push(store);
      continue;
    }
    const [reached, bits] = reachOf(circuit, store.mask);
    const terms: Step['terms'] = [
      flatten(store.address),
      flatten(store.value),
      byRound(reached, counters, flatten),
      flatten(bits),
    ];
    // What is copied from a file's array is as unknown as that.
    if (postorder([terms[1]]).some(({ op }) => op === 'read')) continue;
    entry(groups, loops[0] ?? store, () => []).push({ store, loops, terms });
  }
  const runner = new Runner(array, flatten);
  const inOrder = [...groups.values()].map((steps) => steps.sort((a, b) => a.store.line - b.store.line));
  for (const steps of inOrder.sort((a, b) => a[0].store.line - b[0].store.line)) {
    for (const each of runner.results(steps)) 'bounds' in each ? array.fills.push(each) : array.stores.push(each);
  }
}

/** `reached`, with the conditions that counters decide written out. The others stay wires, where findings can point. */
function byRound(reached: Term, counters: Set<Term>, flatten: Flatten): Term {
  return rewriter({
    variable(term) {
      const flat = flatten(term);
      return variablesOf([flat]).some((used) => counters.has(used)) ? flat : undefined;
    },
  })(reached);
}
