import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import type { TestCase } from '../core/model/execution.js';
import type { Constants } from './constants.js';
import type { Source } from './generate/generator.js';
import type { Step } from './judge.js';
import type { Shapes } from './shape.js';
import { deletions } from './shrink/delete.js';
import { simplifications } from './shrink/simplify.js';
import { isSmaller, sizeOf } from './shrink/size.js';
import { Subject } from './shrink/subject.js';
import { surroundings } from './shrink/surroundings.js';

/** Test cases for fast-check. A shrunk case may be unpredictable, so properties must pass on those. */
export class TestCases extends Arbitrary<TestCase> {
  constructor(
    private readonly source: Source,
    private readonly shapes: Shapes,
    private readonly constants: Constants,
    private readonly path: (test: TestCase) => Step[],
  ) {
    super();
  }

  generate(random: Random): Value<TestCase> {
    return new Value(this.source.generate(random.nextInt(0, 0xffffffff)), undefined);
  }

  /** Any test case can shrink, so those of the solver and the corpus do too. */
  canShrinkWithoutContext(value: unknown): value is TestCase {
    return typeof value === 'object' && value !== null && 'program' in value;
  }

  shrink(test: TestCase, resumeAt: unknown): Stream<Value<TestCase>> {
    return new Stream(this.smallerThan(test, typeof resumeAt === 'number' ? resumeAt : 0));
  }

  /** Goes once round all edits, starting near the last that worked: those before it have only just failed. */
  private *smallerThan(test: TestCase, resumeAt: number): IterableIterator<Value<TestCase>> {
    const { shapes, constants } = this;
    const subject = new Subject(test, this.path(test), shapes, constants);
    const edits = [...deletions(subject), ...surroundings(subject), ...simplifications(subject)];
    const size = sizeOf(test, shapes, constants);
    for (let turn = 0; turn < edits.length; turn++) {
      const index = (resumeAt + turn) % edits.length;
      const candidate = edits[index]();
      const candidateSize = sizeOf(candidate, shapes, constants);
      if (!isSmaller(candidateSize, size)) continue;
      // The list of edits gets shorter with the program, so the same place in it comes sooner.
      const kept = (candidate.program.words.length + 1) / (test.program.words.length + 1);
      yield new Value(candidate, Math.floor(index * Math.min(kept, 1)));
    }
  }
}
