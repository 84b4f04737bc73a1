/** Compares a pipeline's pace with what Tuse and Tnew require. */
import { type TestCase, WRITE_SIZE } from '../../core/model/execution.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import { cycleLimit, type Step } from '../../trial/judge.js';
import { writtenBy } from '../../trial/shape.js';
import { type Schedule, schedule } from './schedule.js';

export interface Pace {
  /** Cycles up to the last register write, as required and as taken. */
  required: number;
  taken: number;
}

export class StallMeter {
  private constructor(
    private readonly fuzzer: Fuzzer,
    /** The cycle in which the first instruction writes its register. */
    private readonly latency: number,
  ) {}

  /** Undefined for a design that the rule does not fit, such as a multi-cycle one. */
  static for(fuzzer: Fuzzer): StallMeter | undefined {
    const { design, constants, engine } = fuzzer;
    const words = [1, 2].flatMap((register) => constants.loadShort(register, 1) ?? []);
    if (!design.isa.delaySlot || words.length !== 2) return undefined;
    const { entries, count } = engine.run({ program: { words }, stimulus: {} }, cycleLimit(design.cpu, 2)).registers;
    const [first, second] = [entries[WRITE_SIZE - 1], entries[2 * WRITE_SIZE - 1]];
    return count === 2 && second === first + 1 ? new StallMeter(fuzzer, first) : undefined;
  }

  /** Undefined unless the test, which takes no exception, has register writes that can be timed. */
  measure(
    test: TestCase,
    path: readonly Step[],
    { shapes, issue }: Schedule = schedule(this.fuzzer.shapes, path),
  ): Pace | undefined {
    const { design, engine } = this.fuzzer;
    const writers = [...shapes.keys()].filter((step) => shapes[step] && writtenBy(shapes[step], path[step].word) !== 0);
    // A counter that starts unset may hold the pipeline up, but that is no fault of the stall rule.
    const times = [0, 1].map((unknowns) => {
      const { entries, count } = engine.run(
        { ...test, stimulus: { unknowns } },
        cycleLimit(design.cpu, path.length),
      ).registers;
      return count > 0 && count === writers.length ? entries[count * WRITE_SIZE - 1] + 1 : Infinity;
    });
    const taken = Math.min(...times);
    return taken < Infinity ? { required: issue[writers[writers.length - 1]] + this.latency + 1, taken } : undefined;
  }
}
