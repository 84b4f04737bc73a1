/**
 * Two designs differ on a program when one leaves the spec's write stream and the other does not leave it in the same
 * way. Going by the spec sets aside what only comes of their settings, such as the value of a link.
 */

import { columnOf, type Program, type TestCase, type Trace } from '../../core/model/execution.js';
import type { LoggedWrite } from '../../trial/compare.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { Judge, Mismatch, Step } from '../../trial/judge.js';
import { relocate, takesSamePrograms } from './relocate.js';

/** The other design, and whether checking it against the spec found nothing. */
export interface Rival {
  fuzzer: Fuzzer;
  isClean: boolean;
}

interface Run {
  fuzzer: Fuzzer;
  program: Program;
  mismatch: Mismatch;
}

/** How many writes the spec makes before the one that goes wrong. */
function writesBefore({ fuzzer, program, mismatch }: Run): number {
  const { registers, memory } = fuzzer.golden.run(program, mismatch.steps + 1);
  const time = mismatch.expected?.time ?? Infinity;
  const times = [registers, memory].flatMap((log) => columnOf(log, 'time'));
  return times.filter((each) => each < time).length;
}

function hasJumpsAwayFromLabels({ fuzzer, program }: Run): boolean {
  return Array.from(program.words).some((word) => {
    const shape = fuzzer.shapes.of(word);
    return shape?.jumps && (shape.via !== undefined || shape.instruction.effects.register !== undefined);
  });
}

function isLink({ fuzzer, program, mismatch: { expected } }: Run): boolean {
  const slot = ((expected?.pc ?? -1) - fuzzer.design.isa.text.base) / 4;
  return slot >= 0 && fuzzer.shapes.of(program.words[slot])?.jumps === true;
}

function isSameMistake(a: Run, b: Run): boolean {
  const [first, second] = [a, b].map(({ fuzzer }) => fuzzer.design.isa);
  const [p, q] = [a, b].map(({ mismatch }): LoggedWrite | undefined => mismatch.observed);
  if (a.mismatch.verdict || b.mismatch.verdict) return a.mismatch.verdict?.message === b.mismatch.verdict?.message;
  if (!p || !q) return p === q;
  if (p.stream !== q.stream || p.target !== q.target) return false;
  const comparesPc = p.pc !== undefined && q.pc !== undefined && first.delaySlot === second.delaySlot;
  if (comparesPc && p.pc !== q.pc && (p.pc ?? 0) - first.text.base !== (q.pc ?? 0) - second.text.base) return false;
  if (p.value === q.value) return true;
  const error = ({ mismatch }: Run): number => ((mismatch.observed?.value ?? 0) - (mismatch.expected?.value ?? 0)) | 0;
  if (isLink(a)) return error(a) === error(b);
  // One bug gives two values if addresses of code reach it. A real difference also shows in a program without them.
  return !takesSamePrograms(first, second) && hasJumpsAwayFromLabels(a);
}

/** Reports the mistakes of one design that its rival does not share. The rival's own are for a judge the other way. */
export class DifferenceJudge implements Judge {
  /** Whether the two have been seen to make the same mistake. */
  sawSharedFault = false;

  constructor(
    private readonly own: Fuzzer,
    private readonly rival: Rival,
  ) {}

  get work(): Judge['work'] {
    return this.own.judge.work;
  }

  path(test: TestCase, maxSteps: number): Step[] {
    return this.own.judge.path(test, maxSteps);
  }

  judge(test: TestCase, maxSteps: number, expected?: Trace): Mismatch | undefined {
    const mismatch = this.own.judge.judge(test, maxSteps, expected);
    if (!mismatch) return undefined;
    const theirs = this.onRival(test, mismatch.steps + 1);
    if (!theirs) return this.rival.isClean ? mismatch : undefined;
    if (!theirs.mismatch) return mismatch;
    const ours = { fuzzer: this.own, program: test.program, mismatch };
    const rivals = { fuzzer: this.rival.fuzzer, program: theirs.program, mismatch: theirs.mismatch };
    const lead = writesBefore(rivals) - writesBefore(ours);
    const isShared = lead === 0 && isSameMistake(ours, rivals);
    this.sawSharedFault ||= isShared;
    return isShared || lead < 0 ? undefined : mismatch;
  }

  /** How the rival does on `test`, if it can run it. */
  onRival(
    { program: original, stimulus }: TestCase,
    steps: number,
  ): { program: Program; mismatch?: Mismatch } | undefined {
    const { fuzzer } = this.rival;
    const { cpu } = fuzzer.design;
    if ((stimulus.resetAfter !== undefined && !cpu.reset) || (stimulus.interrupts?.length && !cpu.interrupt))
      return undefined;
    const program = relocate(original, this.own, fuzzer, steps);
    return program && { program, mismatch: fuzzer.judge.judge({ program, stimulus }, 2 * steps + 64) };
  }
}
