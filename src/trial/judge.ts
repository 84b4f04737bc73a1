import type { Cpu } from '../core/model/cpu.js';
import type { Program, TestCase, Trace, WriteLog } from '../core/model/execution.js';
import type { Engine } from '../engine/engine.js';
import type { Golden } from '../engine/golden/golden.js';
import { DRAIN_MOVES } from '../engine/protocol.js';
import type { Design } from '../isa/design/design.js';
import { handlerIndex, type Isa } from '../isa/spec/isa.js';
import { type Difference, firstDifference, type Visibility, withoutRepeats } from './compare.js';

export interface Mismatch extends Difference {
  /** The design stopped fetching before it made the expected write. */
  hang?: boolean;
  /** How many instructions the test case runs, and whether it then ends in an idle loop. */
  steps: number;
  idles?: boolean;
  /** Set by a judge that knows more than the two writes tell. From then on its topic is avoided, or else its first instruction. */
  verdict?: { message: string; instructions: string[]; topic?: string };
}

/** One executed instruction. */
export interface Step {
  pc: number;
  word: number;
  /** The registers before it. */
  registers: number[];
}

export interface Judge {
  /**
   * How the design gets `test` wrong. Undefined if it does not, and also if the test is unpredictable, does not fit
   * or runs past `maxSteps`. `expected` saves running the golden model again.
   */
  judge(test: TestCase, maxSteps: number, expected?: Trace): Mismatch | undefined;
  /** The instructions that a defined test executes; a write's expected time is an index into them. */
  path(test: TestCase, maxSteps: number): Step[];
  /** Totals over all that was judged. */
  readonly work: { instructions: number; cycles: number };
}

/** A pipeline fetches a few words past the end, and those must not be the handler's. */
const HANDLER_MARGIN = 8;

/** How far a pipeline's fetch may run ahead of a jump that it has yet to take. */
const PREFETCH = 6;

/** The most words that a program may have. */
export function capacityOf(isa: Isa): number {
  return Math.min(isa.text.words, (handlerIndex(isa) ?? Infinity) - HANDLER_MARGIN);
}

/** Ample for the slowest divider, yet it ends a design that loops. One that may repeat a write may also stall. */
export function cycleLimit({ timing, mayRepeat }: Cpu, steps: number): number {
  return timing === 'pipelined' || mayRepeat ? steps * 64 + 256 : steps + 16;
}

export function visibilityOf({ registerWrites, memoryWrites, mayRepeat }: Cpu): Visibility {
  const shown = (ports: { pc?: unknown }[]): { pc: boolean } => ({ pc: ports.every((port) => port.pc) });
  return {
    registers: registerWrites.length > 0 ? shown(registerWrites) : undefined,
    // Where arrays are watched and none holds all the data, as with a cache, only loads show what was stored.
    memory: mayRepeat && memoryWrites.length === 0 ? undefined : shown(memoryWrites),
    mayRepeat,
  };
}

/** The instruction that the golden model will execute next. */
export function stepOf(golden: Golden): Step {
  // A loop is several times faster than `Array.from` or `slice` on so short an array.
  const registers = new Array<number>(golden.registers.length);
  for (let i = 0; i < registers.length; i++) registers[i] = golden.registers[i];
  return { pc: golden.pc, word: golden.wordAt(golden.pc) ?? 0, registers };
}

export function goldenPath(golden: Golden, program: Program, maxSteps: number): Step[] {
  const path: Step[] = [];
  golden.start(program);
  while (path.length < maxSteps) {
    const step = stepOf(golden);
    if (!golden.step()) break;
    path.push(step);
  }
  return path;
}

/** Whether the design will fetch from past the end of its ROM, where it may find anything. */
export function fetchLeavesRom({ isa, cpu }: Design, { words }: Program): boolean {
  return words.length + (cpu.timing === 'pipelined' ? DRAIN_MOVES.plain : 0) >= isa.text.words;
}

/** `observed` without the writes that come after all the expected ones. */
export function cutTo(expected: Trace, observed: Trace): Trace {
  const cut = (stream: 'registers' | 'memory'): WriteLog => ({
    entries: observed[stream].entries,
    count: Math.min(observed[stream].count, expected[stream].count),
  });
  return { ...observed, registers: cut('registers'), memory: cut('memory') };
}

/**
 * Engines take fetch passing the ROM's last word for the end of the program. They cannot tell that from a jump
 * that a pipeline takes only after fetching so far, nor from a jump from the last word to the first.
 */
export function turnsAtBrink({ isa, cpu }: Design, golden: Golden, program: Program, steps: number): boolean {
  const brink = isa.text.base + 4 * (isa.text.words - (cpu.timing === 'pipelined' ? PREFETCH : 1));
  golden.start(program);
  for (let step = 0; step < steps; step++) {
    const { pc } = golden;
    if (golden.step() && pc >= brink && golden.pc !== pc + 4) return true;
  }
  return false;
}

/** Holds a design's write streams to the golden model's. */
export class TraceJudge implements Judge {
  readonly work = { instructions: 0, cycles: 0 };
  private readonly capacity: number;
  private readonly visible: Visibility;

  constructor(
    private readonly design: Design,
    private readonly golden: Golden,
    private readonly engine: Engine,
  ) {
    this.capacity = capacityOf(design.isa);
    this.visible = visibilityOf(design.cpu);
  }

  judge(test: TestCase, maxSteps: number, known?: Trace): Mismatch | undefined {
    if (test.program.words.length > this.capacity) return undefined;
    const expected = known ?? this.golden.run(test.program, maxSteps);
    const { end, steps } = expected;
    if (end !== 'finished' && end !== 'idle') return undefined;
    const observed = this.engine.run(test, cycleLimit(this.design.cpu, steps));
    this.work.instructions += steps;
    this.work.cycles += observed.steps;
    const leavesRom = fetchLeavesRom(this.design, test.program);
    const told = leavesRom && this.visible.mayRepeat ? withoutRepeats(expected, observed) : observed;
    const difference = firstDifference(expected, leavesRom ? cutTo(expected, told) : told, this.visible);
    if (!difference || (leavesRom && turnsAtBrink(this.design, this.golden, test.program, steps))) return undefined;
    return { ...difference, hang: observed.end === 'hang' && !difference.observed, steps, idles: end === 'idle' };
  }

  path({ program }: TestCase, maxSteps: number): Step[] {
    return goldenPath(this.golden, program, maxSteps);
  }
}
