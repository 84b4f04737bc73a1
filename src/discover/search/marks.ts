/** Marks are words that each write another register, and so show which words run, and in what order. */
import { fitIsa } from '../../isa/spec/load.js';
import { alwaysJumps } from '../../trial/shape.js';
import { Sketch, shapesOf } from '../../trial/sketch.js';
import type { Loader } from '../loaders.js';
import { type Fetching, stepsOf } from './board.js';
import { cyclesFor, FEWEST_STEPS, programRun, type RegisterFile, type Running, runOf, writesOf } from './running.js';

/** How long marks run, and how many are enough. */
const [MARK_CYCLES, MOST_MARKS] = [96, 24];
/** Markers write this many registers in turn. A register file may lack the rest. */
const PERIOD = 16;
/** A faulty bypass may take a number for a register, so the marks' numbers lie beyond their registers. */
const FIRST_NUMBER = PERIOD + 2;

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
