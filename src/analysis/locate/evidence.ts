/** The programs by which experiments are judged: some close to a failing one, and some random. */
import type { TestCase } from '../../core/model/execution.js';
import { withField } from '../../isa/spec/encoding.js';
import { type Fuzzer, MAX_STEPS } from '../../trial/fuzzer.js';
import type { Mismatch } from '../../trial/judge.js';
import { Random } from '../../trial/random.js';
import { splice } from '../../trial/splice.js';
import { strayFetch } from '../explain/inside.js';
import { Recording } from '../explain/recording.js';
import { schedule } from '../hazards/schedule.js';

/** A defined test, and how the unchanged design does on it. */
export interface Exhibit {
  test: TestCase;
  mismatch?: Mismatch;
  cycles: number;
  /** Whether the design fetches all that it should. A program can pass without, and sooner. */
  isOnCourse(): boolean;
  /** The cycles that it gets in an experiment, which may well hang the design. */
  patience: number;
}

export interface Evidence {
  /** Short ones, the nearest to the witness first. */
  near: { failing: Exhibit[]; passing: Exhibit[] };
  far: { failing: Exhibit[]; passing: Exhibit[] };
}

const NEIGHBOURS = 120;
const RANDOM = 120;
/** How many are kept, and how many cycles those that pass may take together. */
const KEPT = { near: { failing: 16, passing: 64, cycles: 12_000 }, far: { failing: 16, passing: 100, cycles: 50_000 } };
const SEED = 0x10ca7e;

function patienceFor({ observed, steps }: Mismatch): number {
  return (observed?.time ?? 0) + 12 * steps + 64;
}

export function exhibitOf(
  { judge, runner, design }: Fuzzer,
  test: TestCase,
  maxSteps = MAX_STEPS,
): Exhibit | undefined {
  const before = { ...judge.work };
  const mismatch = judge.judge(test, maxSteps);
  // A judge runs the design only on a program that has a right answer.
  const [cycles, steps] = [judge.work.cycles - before.cycles, judge.work.instructions - before.instructions];
  let onCourse: boolean | undefined;
  return mismatch || cycles > 0
    ? {
        test,
        mismatch,
        cycles,
        isOnCourse: () =>
          (onCourse ??= !runner || !strayFetch(design, new Recording(runner, test), judge.path(test, maxSteps))),
        patience: mismatch ? patienceFor(mismatch) : Math.min(2 * cycles, 12 * steps + (cycles >> 2)) + 64,
      }
    : undefined;
}

function withWords(test: TestCase, words: number[]): TestCase {
  return { ...test, program: { ...test.program, words } };
}

/** Whether the design runs the program with fewer stalls than the ideal pipeline does. */
export function lacksStall(fuzzer: Fuzzer, { test, mismatch, cycles }: Exhibit): boolean {
  const { design, shapes, judge } = fuzzer;
  if (design.cpu.timing !== 'pipelined' || test.program.handler || !mismatch || mismatch.hang) return false;
  const path = judge.path(test, mismatch.steps);
  const stalls = (schedule(shapes, path).issue.at(-1) ?? 0) + 1 - path.length;
  const idling = stalls > 0 && exhibitOf(fuzzer, withWords(test, Array(path.length).fill(design.isa.idle)));
  return !!idling && cycles < idling.cycles + stalls;
}

/** The test with another operand or instruction, or with a gap. */
function vary({ shapes }: Fuzzer, test: TestCase, random: Random): TestCase {
  const words = Array.from(test.program.words);
  const slot = random.below(words.length);
  const own = shapes.of(words[slot])?.instruction;
  const roll = random.below(8);
  if (roll === 0)
    return withWords(test, splice(shapes, words, { start: slot, insert: [shapes.isa.idle], pointers: true }));
  const operands = own?.operands.filter(({ kind }) => kind !== 'relative' && kind !== 'absolute') ?? [];
  if (roll < 4 || operands.length === 0) {
    const { mask, match } = random.pick(shapes.isa.instructions);
    return withWords(test, words.with(slot, ((words[slot] & ~mask) | match) >>> 0));
  }
  const { kind, field } = random.pick(operands);
  const value = kind === 'register' || random.oneIn(3) ? random.below(5) : random.bits() << random.pick([0, 2]);
  return withWords(test, words.with(slot, withField(words[slot], field, value) >>> 0));
}

/** The test with its interrupts or its reset in other cycles. Else any change of pace would seem to mend it. */
function retimed(test: TestCase): TestCase[] {
  const { interrupts, resetAfter } = test.stimulus;
  const shifts = interrupts?.length || resetAfter ? [1, -1, 2, -2, 3, -3, 4, 5, 6, 7, 8, 9, 10, 11, -4, -5] : [];
  return shifts.map((shift) => {
    const moved = (cycle: number): number => Math.max(cycle + shift, 1);
    return {
      ...test,
      stimulus: { ...test.stimulus, interrupts: interrupts?.map(moved), resetAfter: resetAfter && moved(resetAfter) },
    };
  });
}

function sorted(exhibits: (Exhibit | undefined)[], kept: typeof KEPT.near): Evidence['near'] {
  const defined = exhibits.filter((exhibit) => exhibit !== undefined);
  let room = kept.cycles;
  const fits = ({ cycles }: Exhibit): boolean => {
    if (cycles > room / 4) return false;
    room -= cycles;
    return true;
  };
  return {
    failing: defined.filter(({ mismatch }) => mismatch).slice(0, kept.failing),
    passing: defined
      .filter(({ mismatch }) => !mismatch)
      .filter(fits)
      .slice(0, kept.passing),
  };
}

export function gatherEvidence(fuzzer: Fuzzer, witness: Exhibit, others: TestCase[]): Evidence {
  const random = new Random(SEED);
  const limit = 2 * (witness.mismatch?.steps ?? 0) + 64;
  const neighbours = Array.from({ length: witness.test.program.words.length > 0 ? NEIGHBOURS : 0 }, (_, index) => {
    const once = vary(fuzzer, witness.test, random);
    return index % 2 === 0 ? once : vary(fuzzer, once, random);
  });
  const programs = fuzzer.sample(SEED, RANDOM);
  // A gross bug fails every long program, but few of their beginnings.
  const beginnings = programs.map((test) =>
    withWords(test, Array.from(test.program.words).slice(0, 2 + random.below(8))),
  );
  const short = neighbours.flatMap((test, index) => (index % 3 === 0 ? [test, beginnings[index]] : [test]));
  const distinct = new Map(short.map((test) => [Array.from(test.program.words).join(), test]));
  const near = [...retimed(witness.test), ...distinct.values()].map((test) => exhibitOf(fuzzer, test, limit));
  const far = [...others, ...programs].map((test) => exhibitOf(fuzzer, test));
  return { near: sorted(near, KEPT.near), far: sorted(far, KEPT.far) };
}
