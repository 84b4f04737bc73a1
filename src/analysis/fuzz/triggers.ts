/** For bugs that no change mends: which programs run into them, going by what their witnesses needed. */
import { fieldOf } from '../../isa/spec/encoding.js';
import { ODD_TARGETS } from '../../trial/generate/avoidance.js';
import type { Step } from '../../trial/judge.js';
import type { Shapes } from '../../trial/shape.js';
import { registerFields } from '../../trial/shrink/subject.js';
import type { Diagnosis } from '../explain/diagnose.js';
import { oddJumpsIn } from '../explain/odd-target.js';
import { type Dependence, schedule } from '../hazards/schedule.js';

/** A longer program may be a roundabout way to a plainer bug. */
const PLAIN_LENGTH = 6;

export function lengthOf({ test: { program } }: Diagnosis): number {
  return program.words.length + (program.handler?.length ?? 0);
}

export function isPlain(diagnosis: Diagnosis): boolean {
  return lengthOf(diagnosis) <= PLAIN_LENGTH && !diagnosis.test.program.handler;
}

/** Shrinking cannot always untangle several jumps, where another program needs only one. */
export function isTangled(shapes: Shapes, { path }: Diagnosis): boolean {
  return path.filter(({ word }) => shapes.of(word)?.jumps).length > 1;
}

export function triggers(shapes: Shapes, known: Diagnosis, path: Step[]): boolean {
  const { instructions = [], dependences = [], topics = [], registers = [] } = known.avoid[0];
  if (topics.includes(ODD_TARGETS)) return oddJumpsIn(shapes, path).length > 0;
  const scheduled = schedule(shapes, path);
  const nameAt = (step: number): string => scheduled.shapes[step]?.instruction.name ?? '';
  const isTrigger = ({ producer, consumer, field }: Dependence): boolean =>
    dependences.some(
      (trigger) =>
        trigger.field === field.name &&
        consumer - producer <= trigger.distance &&
        trigger.producers.includes(nameAt(producer)) &&
        trigger.consumers.includes(nameAt(consumer)),
    );
  const isNamed = ({ word }: Step, step: number): boolean => {
    const shape = scheduled.shapes[step];
    const named = (shape ? registerFields(shape) : []).flatMap((field) =>
      fieldOf(word, field) !== 0 || (field === shape?.destination && word !== shapes.isa.idle)
        ? fieldOf(word, field)
        : [],
    );
    return instructions.includes(nameAt(step)) || named.some((register) => registers.includes(register));
  };
  return scheduled.dependences.some(isTrigger) || path.some(isNamed);
}

/** Whether `other` looks like the bug of `known` again, or is a long program that could not do without its trigger. */
export function resembles(shapes: Shapes, known: Diagnosis, other: Diagnosis): boolean {
  if (known.signature === other.signature || known.avoid[0].instructions?.includes(other.signature)) return true;
  return !isPlain(other) && lengthOf(known) < lengthOf(other) && triggers(shapes, known, other.path);
}
