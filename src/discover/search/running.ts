/** Short runs that tell whether a board, with its program in some place, works as a CPU. */
import type { RegisterPort } from '../../core/model/cpu.js';
import type { Term } from '../../core/model/term.js';
import type { Isa } from '../../isa/spec/isa.js';
import { DryRun } from '../dry-run.js';
import type { Loader } from '../loaders.js';
import { type Fetching, stepsOf } from './board.js';

/** Enough for a slow start, and for a few instructions of several cycles each. */
const IDLE_CYCLES = 48;
const CYCLES_PER_WORD = 8;
const FEWEST_STEPS = 4;
/** Markers write this many registers in turn. */
const PERIOD = 16;

export function runOf({ board, rom }: Fetching, word: (index: number) => number | undefined): DryRun {
  return new DryRun(board, new Map([[rom.name, word]]));
}

/** The values of `terms` in each cycle. */
export function record(run: DryRun, terms: Term[], cycles = IDLE_CYCLES): number[][] {
  const values = terms.map((): number[] => []);
  for (let cycle = 0; cycle < cycles; cycle++, run.step())
    for (const [i, term] of terms.entries()) values[i].push(run.value(term));
  return values;
}

/** Those of `terms` that count up as a program counter does, each with the bits of it that count bytes. */
export function counters(terms: Term[], values: number[][]): { term: Term; shift: number; first: number }[] {
  return terms.flatMap((term, i) => {
    const shift = [2, 0].find((bits) => stepsOf(values[i], 1 << bits, term.width) >= FEWEST_STEPS);
    return shift === undefined ? [] : { term, shift, first: values[i][0] };
  });
}

/** The index that is fetched first, if fetch then moves on word by word. */
export function firstFetch(fetching: Fetching, { idle }: Isa): number | undefined {
  const [values] = record(
    runOf(fetching, () => idle),
    [fetching.address],
  );
  // Where the memory also holds data, other addresses come between those of instructions.
  return values.find((value) => [1, 2, 3].every((step) => values.includes(value + step)));
}

/** The register writes of a run, until it has made `count` or its time is up. */
export function writesOf(
  run: DryRun,
  ports: RegisterPort[],
  words: number,
  count = Infinity,
): [register: number, value: number][] {
  const writes: [number, number][] = [];
  for (let cycle = 0; cycle < words * CYCLES_PER_WORD && writes.length < count; cycle++, run.step()) {
    for (const { enable, index, value } of ports) {
      if (run.value(enable) && run.value(index) !== 0) writes.push([run.value(index), run.value(value)]);
    }
  }
  return writes;
}

export interface Start {
  /** The index of the first word that runs once, and only once. */
  offset: number;
  /** How many words before it are passed over, or run more than once. */
  lead: number;
}

/** Each word loads another register, so the writes tell which words ran. Undefined if they do not run in turn. */
export function startOf(fetching: Fetching, ports: RegisterPort[], loader: Loader, fetched: number): Start | undefined {
  const run = runOf(fetching, (index) => loader.word(1 + (index % PERIOD), 1));
  const all = writesOf(run, ports, 12, 24).map(([register]) => register - 1);
  const marks = all.filter((mark, i) => mark !== all[i - 1]).slice(0, 8);
  if (stepsOf(marks, 1, Math.log2(PERIOD)) < FEWEST_STEPS) return undefined;
  const times = (turn: number): number =>
    all.filter((mark, i) => mark === marks[turn] && i < all.indexOf(marks[4])).length;
  const clean = marks.findIndex((mark, i) => (mark + 1) % PERIOD === marks[i + 1] && times(i) <= times(i + 1));
  // Reset addresses are round, and fetch may start a word before or after them.
  const round = Math.round(fetched / 8) * 8;
  const lead = (marks[clean] - round + 2 * PERIOD * 2 ** 26) % PERIOD;
  return clean >= 0 && lead <= FEWEST_STEPS ? { offset: round + lead, lead } : undefined;
}

/** A run of `words` from `offset`, and of idle words around them. Beyond those the memory may hold data. */
export function programRun(fetching: Fetching, isa: Isa, offset: number, words: number[], idles = Infinity): DryRun {
  return runOf(
    fetching,
    (index) => words[index - offset] ?? (index - offset < words.length + idles ? isa.idle : undefined),
  );
}

export function cyclesFor(words: number[]): number {
  return (words.length + 2) * CYCLES_PER_WORD;
}
