/** A jump that keeps the low bit of its target goes unnoticed until some later instruction shows the PC. */
import type { TestCase } from '../../core/model/execution.js';
import { fieldOf, withField } from '../../isa/spec/encoding.js';
import type { Field } from '../../isa/spec/parts.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import { ODD_TARGETS } from '../../trial/generate/avoidance.js';
import type { Mismatch, Step } from '../../trial/judge.js';
import type { Shape, Shapes } from '../../trial/shape.js';

export function oddJumpsIn(shapes: Shapes, path: Step[]): Step[] {
  return path.filter(({ word, registers }) => {
    const { via, viaOffset } = shapes.of(word) ?? {};
    return via && viaOffset && (registers[fieldOf(word, via)] + fieldOf(word, viaOffset)) & 1;
  });
}

/** Set if the program passes once its jumps go to even sums or, where they cannot, if the low bit shows in a value. */
export function oddTargetVerdict(
  fuzzer: Fuzzer,
  test: TestCase,
  path: Step[],
  mismatch: Mismatch,
): Mismatch['verdict'] {
  const { shapes, design, judge } = fuzzer;
  const { expected, observed, steps } = mismatch;
  const jumps = oddJumpsIn(shapes, path);
  if (jumps.length === 0) return undefined;
  const { instruction, viaOffset } = shapes.of(jumps[0].word) as Shape & { viaOffset: Field };
  const words = Array.from(test.program.words);
  for (const { pc, word } of jumps)
    words[(pc - design.isa.text.base) / 4] = withField(word, viaOffset, fieldOf(word, viaOffset) - 1);
  const even = { ...test, program: { ...test.program, words } };
  const shows = expected && observed && expected.value % 4 === 0 && observed.value === expected.value + 1;
  if (fuzzer.isDefined(even, steps + 1) ? judge.judge(even, steps + 1) : !shows) return undefined;
  const { name } = instruction;
  return { message: `${name} does not clear the low bit of its target`, instructions: [name], topic: ODD_TARGETS };
}
