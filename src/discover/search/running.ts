/** Short runs that tell whether a board, with its program in some place, works as a CPU. */
import type { RegisterPort } from '../../core/model/cpu.js';
import type { Term } from '../../core/model/term.js';
import type { Isa } from '../../isa/spec/isa.js';
import { fitIsa } from '../../isa/spec/load.js';
import { alwaysJumps } from '../../trial/shape.js';
import { Sketch, shapesOf } from '../../trial/sketch.js';
import { DryRun } from '../dry-run.js';
import type { Loader } from '../loaders.js';
import type { Storage } from '../memories.js';
import { SKIPPED } from '../probes.js';
import { type Fetching, stepsOf } from './board.js';

/** Enough for a slow start, and for a few instructions of several cycles each. */
const IDLE_CYCLES = 48;
const CYCLES_PER_WORD = 8;
/** How long marks run, and how many are enough. */
const [MARK_CYCLES, MOST_MARKS] = [96, 24];
const FEWEST_STEPS = 4;
/** Markers write this many registers in turn. A register file may lack the rest. */
const PERIOD = 16;
/** A faulty bypass may take a number for a register, so the marks' numbers lie beyond their registers. */
const FIRST_NUMBER = PERIOD + 2;
/** Its two low bytes differ, and any instruction set loads it with one word. */
export const TAG = 0x5a3;
/** The word of data that probes store to. The PC is still far from it then. */
export const WORD = 13;
export const GAP = 3;

export interface RegisterFile {
  /** Set if it is one array. */
  registers?: Storage;
  ports: RegisterPort[];
  /** Its registers, if it was built with only a few. */
  few?: number[];
}

/** A CPU that is known to run. */
export interface Running extends Fetching, RegisterFile {
  isa: Isa;
  /** It writes the register that it names. */
  loader: Loader;
  /** It also writes its number. If not, runs put the tag into the register file themselves. */
  loads: boolean;
  /** The index of the first word that runs once, and only once. */
  offset: number;
  /** How many cycles an instruction may take, if that is more than usual, as over a slow bus. */
  pace?: number;
}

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

export interface Counter {
  term: Term;
  /** How many of its low bits count bytes. */
  shift: number;
  /** The value from which it counts. */
  first: number;
}

/** Those of `terms` that count up as a program counter does. */
export function counters(terms: Term[], values: number[][], mayRest = false): Counter[] {
  return terms.flatMap((term, i) => {
    // A port that also serves data shows the address of an idle word's result in between.
    const shown = mayRest
      ? values[i].filter((value, cycle) => value !== 0 || values[i].findIndex(Boolean) > cycle)
      : values[i];
    const shift = [2, 0].find((bits) => stepsOf(shown, 1 << bits, term.width) >= FEWEST_STEPS);
    if (shift === undefined) return [];
    const first = shown.find((value) => shown.includes((value + (1 << shift)) % 2 ** term.width)) as number;
    return { term, shift, first };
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
  cycles: number,
  count = Infinity,
): [register: number, value: number][] {
  // Beside the usual port there may be one that copies an input to some register in every cycle.
  const chosen = ports.filter(({ index }) => index.op !== 'const');
  const writes: [number, number][] = [];
  for (let cycle = 0; cycle < cycles && writes.length < count; cycle++, run.step()) {
    for (const { enable, index, value } of chosen.length > 0 ? chosen : ports) {
      if (run.value(enable) && run.value(index) !== 0) writes.push([run.value(index), run.value(value)]);
    }
  }
  return writes;
}

export interface Start extends Pick<Running, 'offset' | 'loads' | 'pace'> {
  /** How many words before `offset` are passed over, or run more than once. */
  lead: number;
  /** The values differ from each other as they should. */
  keepsStep: boolean;
}

type Marking = Pick<Running, 'loader' | 'few'>;

function registerOf({ few }: Marking, mark: number): number {
  return few ? few[mark % few.length] : 2 + mark;
}

/** Each mark loads another register with another number. */
function markWord(marking: Marking, mark: number): number {
  return marking.loader.word(registerOf(marking, mark), FIRST_NUMBER + mark);
}

/** The marks that ran, as told by the registers and as told by the values, since a CPU may get either wrong. */
function marksOf(marking: Marking, writes: [register: number, value: number][]): number[][] {
  const byValue = writes.map(([, value]) => value / marking.loader.value(1) - FIRST_NUMBER);
  // A few registers serve several marks each, so they can only confirm one.
  const byRegister = marking.few
    ? byValue.filter((mark, i) => registerOf(marking, mark) === writes[i][0])
    : writes.map(([register]) => register - 2);
  return [byRegister, byValue].map((marks) => marks.filter((mark) => mark >= 0 && mark < PERIOD));
}

/** Undefined if the words do not run in turn. */
export function startOf(
  fetching: Fetching,
  { ports, few }: RegisterFile,
  loader: Loader,
  fetched: number,
): Start | undefined {
  const marking = { loader, few };
  const run = runOf(fetching, (index) => markWord(marking, index % PERIOD));
  const words = Array.from({ length: PERIOD }, (_, mark) => markWord(marking, mark));
  // A cache, or a memory that the program is copied to, also takes one word after another.
  const writes = writesOf(run, ports, MARK_CYCLES, MOST_MARKS).filter(([, value]) => !words.includes(value));
  const [byRegister, byValue] = marksOf(marking, writes).map((marks) => leadOf(marks, fetched));
  const start = byRegister ?? byValue;
  if (!start) return undefined;
  // The design's own program, from another memory, may load its registers in turn too.
  const constant = runOf(fetching, () => words[0]);
  if (marksOf(marking, writesOf(constant, ports, MARK_CYCLES, MOST_MARKS)).some((marks) => leadOf(marks, fetched)))
    return undefined;
  const steps = writes
    .slice(1)
    .filter(([register, value], i) => register === writes[i][0] + 1 && value === writes[i][1] + loader.value(1));
  const isStuck = loader.value(1) === 0 && writes.some(([, value]) => value !== 0);
  const loads = !!byRegister && byValue?.offset === start.offset && loader.value(1) === 1;
  const pace = Math.ceil((2 * MARK_CYCLES) / writes.length);
  return { ...start, loads, pace, keepsStep: steps.length >= FEWEST_STEPS && !isStuck };
}

function leadOf(all: number[], fetched: number): Pick<Start, 'offset' | 'lead'> | undefined {
  const marks = all.filter((mark, i) => mark !== all[i - 1]).slice(0, 8);
  if (stepsOf(marks, 1, Math.log2(PERIOD)) < FEWEST_STEPS) return undefined;
  const times = (turn: number): number =>
    all.filter((mark, i) => mark === marks[turn] && i < all.indexOf(marks[4])).length;
  // Reset addresses are mostly round, and fetch may start a word before or after them.
  const round = Math.round(fetched / 8) * 8;
  const start = Math.abs(round - fetched) <= 1 ? round : fetched;
  const clean = marks.filter((mark, i) => (mark + 1) % PERIOD === marks[i + 1] && times(i) <= times(i + 1));
  // A PC that starts a word early may also run that word.
  const leads = clean.slice(0, 2).map((mark) => (((mark - start) % PERIOD) + PERIOD) % PERIOD);
  const lead = leads.find((words) => words <= FEWEST_STEPS);
  return lead === undefined ? undefined : { offset: start + lead, lead };
}

/** A run of `words`, with idle words around them. After `idles` of those, the memory may hold data. */
export function programRun(cpu: Running, words: number[], idles = Infinity): DryRun {
  const { board, rom, offset, isa, loads, registers } = cpu;
  const word = (index: number): number | undefined =>
    words[index - offset] ?? (index - offset < words.length + idles ? isa.idle : undefined);
  const tagged = (index: number): number | undefined => (index === 1 ? TAG : undefined);
  return new DryRun(
    board,
    new Map([[rom.name, word], ...(registers && !loads ? [[registers.name, tagged] as const] : [])]),
  );
}

export function cyclesFor({ pace = 0 }: Running, words: number[]): number {
  return (words.length + 2) * Math.max(pace, CYCLES_PER_WORD);
}

/** With a memory that answers in the wrong cycle, straight code may run, but no branch lands where it should. */
export function branchLands(cpu: Running, isa = cpu.isa): boolean {
  const mark = (number: number): number[] => [markWord(cpu, number)];
  const sketch = new Sketch(isa).put(mark(1)).jump(6);
  sketch.idle(4 - sketch.words.length).put([2, 3, 4, 5].flatMap(mark));
  const writes = writesOf(programRun(cpu, sketch.words), cpu.ports, cyclesFor(cpu, sketch.words));
  return marksOf(cpu, writes).some((marks) => [...new Set(marks)].slice(0, 3).join() === '1,4,5');
}

/** A weaker sign, for a CPU whose branches may be what is broken. */
export function jumpLands(cpu: Running): boolean {
  const jumps = shapesOf(cpu.isa).all.filter((shape) => alwaysJumps(shape) && shape.sources.length === 0);
  const instructions = jumps.map(({ instruction }) => instruction.name);
  return branchLands(cpu) || (jumps.length > 0 && branchLands(cpu, fitIsa(cpu.isa, { instructions })));
}

/** A program that has the tag in register 1 before its `access` to data at `base`. */
export function accessing(cpu: Running, base: number, access: (sketch: Sketch) => Sketch): number[] | undefined {
  const { isa, loader, loads } = cpu;
  const sketch = new Sketch(base === 0 ? isa : fitIsa(isa, { data: { base } }));
  sketch.put([loads ? loader.word(1, TAG) : isa.idle]).point(SKIPPED);
  return access(sketch.idle(GAP)).program && sketch.words;
}

/** A program that stores twice, away from the words that it stands in. */
export function storing(cpu: Running, base: number, word = WORD): number[] | undefined {
  return accessing(cpu, base, (sketch) =>
    sketch
      .store(1, word)
      .idle()
      .store(1, word + 1),
  );
}
