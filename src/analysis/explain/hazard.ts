/** Tells a fault of the bypasses or stalls from a fault of one instruction. */
import type { TestCase } from '../../core/model/execution.js';
import { fieldOf, signedFieldOf, withField } from '../../isa/spec/encoding.js';
import { registerName } from '../../isa/spec/isa.js';
import { firstDifference } from '../../trial/compare.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { AvoidedDependence } from '../../trial/generate/avoidance.js';
import { HAZARD_REACH } from '../../trial/generate/draft.js';
import type { Mismatch, Step } from '../../trial/judge.js';
import { cycleLimit, visibilityOf } from '../../trial/judge.js';
import type { Shape } from '../../trial/shape.js';
import { splice } from '../../trial/splice.js';
import { type Dependence, schedule } from '../hazards/schedule.js';

export interface Hazard {
  /** The reading instruction's index in the path. */
  step: number;
  instructions: [consumer: string, producer: string];
  /** Set if the design does just what the spec would with another value for that operand. */
  message?: string;
  /** Otherwise what was seen, to follow the symptom. */
  condition: string;
  /** Equal for hazards that one bypass would serve. */
  signature: string;
  /** Each wider than the one before. */
  avoid: AvoidedDependence[];
}

const MAX_DEPENDENCES = 16;

/** Whether the design's writes are those of a machine on which only this operand has another value. */
function readsOtherValue(
  fuzzer: Fuzzer,
  test: TestCase,
  path: Step[],
  mismatch: Mismatch,
  dependence: Dependence,
  isFitted: boolean,
): boolean {
  const { golden, engine, design, shapes } = fuzzer;
  const { producer, consumer, register, field } = dependence;
  const { word, registers } = path[consumer];
  // The value is read from a register of its own, so that another operand can still read the right one.
  const spare = registers.slice(0, -1).findLastIndex((_, index) => path.every((step) => step.registers[index] === 0));
  const { expected, observed } = mismatch;
  const errors = expected && observed ? [observed.value - expected.value, observed.target - expected.target] : [];
  const { address } = shapes.of(path[producer].word) ?? {};
  const { pc, word: made, registers: before } = path[producer];
  // What a pipeline has at hand: the old value, a link, a load's address. Else whatever leads to the write that was seen.
  const atHand = [
    before[register],
    pc + 4,
    pc + 8,
    ...(address ? [before[fieldOf(made, address.base)] + signedFieldOf(made, address.offset)] : []),
  ];
  const fitted = [
    observed?.value ?? 0,
    ...errors.flatMap((error) => [registers[register] + error, registers[register] - error]),
  ];
  const values = isFitted ? fitted : atHand;
  const trace = engine.run(test, cycleLimit(design.cpu, path.length));
  return (
    spare > 0 &&
    values.some((value) => {
      golden.start(test.program);
      for (let step = 0; step < consumer; step++) golden.step();
      golden.registers[spare] = value;
      golden.execute(golden.numberOf(word), withField(word, field, spare));
      for (let step = consumer; step < path.length + HAZARD_REACH && golden.step(); ) step++;
      return !firstDifference(golden.trace, trace, visibilityOf(design.cpu));
    })
  );
}

/** The dependence that makes `test` fail, if it passes once `nop`s keep the two instructions apart. */
export function findHazard(
  fuzzer: Fuzzer,
  test: TestCase,
  path: Step[],
  mismatch: Mismatch,
  culprit: number,
): Hazard | undefined {
  const { shapes, design } = fuzzer;
  const limit = path.length * 2 + 64;
  const passesPadded = (step: number): boolean => {
    const start = (path[step].pc - design.isa.text.base) / 4;
    if (!(start < test.program.words.length)) return false;
    return [true, false].some((pointers) => {
      // The label of a jump to this step stays on the padding.
      const words = splice(shapes, test.program.words, {
        start,
        insert: Array<number>(HAZARD_REACH).fill(design.isa.idle),
        pointers,
      });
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
  const cured = suspects.slice(0, MAX_DEPENDENCES).filter(({ consumer }) => passesPadded(consumer));
  // Padding that does as well before the whole program only moves it.
  if (cured.length > 0 && passesPadded(0)) return undefined;
  const own = cured.filter(({ consumer }) => consumer === culprit);
  // With two operands in question, a value that is fitted to the result would confirm either.
  const confirmed =
    own.find((dependence) => readsOtherValue(fuzzer, test, path, mismatch, dependence, false)) ??
    own.find((dependence) => own.length === 1 && readsOtherValue(fuzzer, test, path, mismatch, dependence, true));
  const found = confirmed ?? own[0] ?? cured[0];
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
    condition: `when ${reader.name} reads the ${field.name} (${registerName(design.isa, register)}) that ${writer.name} writes ${when}${needsStall ? ', which calls for a stall' : ''}; it is right with nops between the two`,
    message:
      confirmed &&
      `${reader.name} gets the wrong ${field.name} (${registerName(design.isa, register)}) when ${writer.name} writes it ${when}; that needs ${cure}`,
    signature: `${field.name} ${stages >= HAZARD_REACH ? 'from W' : `${tuse} ${stages}`}`,
    avoid: [alike, { ...alike, producers: everyone }, anyPair, { ...anyPair, distance: HAZARD_REACH }],
  };
}
