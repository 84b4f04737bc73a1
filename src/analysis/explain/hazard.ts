/** Tells a fault of the bypasses or stalls from a fault of one instruction. */
import type { TestCase } from '../../core/model/execution.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { AvoidedDependence } from '../../trial/generate/avoidance.js';
import { HAZARD_REACH } from '../../trial/generate/draft.js';
import type { Step } from '../../trial/judge.js';
import type { Shape } from '../../trial/shape.js';
import { splice } from '../../trial/splice.js';
import { schedule } from '../hazards/schedule.js';

export interface Hazard {
  /** The reading instruction's index in the path. */
  step: number;
  instructions: [consumer: string, producer: string];
  message: string;
  /** Equal for hazards that one bypass would serve. */
  signature: string;
  /** Each wider than the one before. */
  avoid: AvoidedDependence[];
}

const PADDING = Array<number>(HAZARD_REACH).fill(0);

/** The dependence that makes `test` fail, if it passes once `nop`s keep the two instructions apart. */
export function findHazard(fuzzer: Fuzzer, test: TestCase, path: Step[]): Hazard | undefined {
  const { shapes, design } = fuzzer;
  const limit = path.length * 2 + 64;
  const passesPadded = (step: number): boolean => {
    const start = (path[step].pc - design.isa.text.base) / 4;
    if (!(start < test.program.words.length)) return false;
    return [true, false].some((pointers) => {
      // The label of a jump to this step stays on the padding.
      const words = splice(shapes, test.program.words, { start, insert: PADDING, pointers });
      const padded = { ...test, program: { ...test.program, words } };
      return fuzzer.isDefined(padded, limit) && !fuzzer.judge.judge(padded, limit);
    });
  };
  const scheduled = schedule(shapes, path);
  const shapeAt = (step: number): Shape => scheduled.shapes[step] as Shape;
  const isConstant = (step: number): number => Number(fuzzer.constants.isLoad(shapeAt(step), path[step].word));
  // In a minimal program, a producer that could not be swapped for a constant is the likelier one.
  const suspects = scheduled.dependences.toSorted(
    (a, b) => isConstant(a.producer) - isConstant(b.producer) || b.producer - a.producer || a.consumer - b.consumer,
  );
  const found = suspects.find(({ consumer }) => passesPadded(consumer));
  if (!found) return undefined;

  const { producer, consumer, register, field, tuse } = found;
  const [reader, writer] = [shapeAt(consumer).instruction, shapeAt(producer).instruction];
  const distance = consumer - producer;
  const stages = scheduled.issue[consumer] - scheduled.issue[producer];
  const needsStall = writer.timing.tnew - tuse >= distance;
  const namesOf = (wanted: (shape: Shape) => boolean): string[] =>
    shapes.all.filter(wanted).map((s) => s.instruction.name);
  const everyone = namesOf(() => true);
  const alike: AvoidedDependence = {
    producers: namesOf(({ instruction }) => instruction.timing.tnew === writer.timing.tnew),
    consumers: namesOf(({ instruction }) =>
      instruction.timing.reads.some((read) => read.field?.name === field.name && read.tuse === tuse),
    ),
    field: field.name,
    distance,
  };
  const anyPair = { ...alike, producers: everyone, consumers: everyone };
  const when = distance === 1 ? 'just before' : `${distance} instructions before`;
  const cure = needsStall ? 'a stall and a bypass' : 'a bypass';
  return {
    step: consumer,
    instructions: [reader.name, writer.name],
    message: `${reader.name} gets the wrong ${field.name} ($${register}) when ${writer.name} writes it ${when}; that needs ${cure}`,
    signature: `${field.name} ${stages >= HAZARD_REACH ? 'from W' : `${tuse} ${stages}`}`,
    avoid: [alike, { ...alike, producers: everyone }, anyPair, { ...anyPair, distance: HAZARD_REACH }],
  };
}
