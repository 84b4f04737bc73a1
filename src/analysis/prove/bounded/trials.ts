/** The sequences that a bounded proof tries: each instruction alone, and pairs in which one depends on the other. */

import { variablesOf } from '../../../core/model/walk.js';
import type { Isa } from '../../../isa/spec/isa.js';
import type { Shape } from '../../../trial/shape.js';
import type { Subject } from '../subject.js';
import type { Trial } from './explorer.js';
import type { Sequence, Use } from './scenario.js';

/** Up to this far behind, a producer may still be in a five-stage pipeline. The next distance reads the register file. */
export const FARTHEST = 4;

export const PAIRS = 'dependent pairs';

const [PRODUCED, CONSUMED] = [8, 23];
const FIRST_SOURCES = [9, 18, 21];
const LATER_SOURCES = [11, 20, 22];
/** Far enough that the words between show a jump that is not taken. */
const SKIP = 3;

/** The registers of `Isa.state`, such as HI, that an instruction reads or changes. */
function stateOf(isa: Isa, { instruction: { effects } }: Shape): string[] {
  const terms = [effects.register?.value, effects.store?.value, effects.jump?.target].flatMap((term) => term ?? []);
  const names = [...effects.state.keys(), ...variablesOf(terms).map(({ name }) => name)];
  return names.filter((name) => isa.state.get(name)?.ghost === false);
}

/** False for those that are about exceptions, such as `mtc0` and `syscall`. */
export function isCoverable({ design: { isa }, idioms }: Subject, shape: Shape): boolean {
  const always = shape.instruction.effects.exception?.when.op === 'const';
  return !always && stateOf(isa, shape).every((name) => idioms.readerOf(name));
}

/** `uses`, then whatever brings the last one's results into the write streams. */
function shown({ design: { isa }, idioms, marks, markStream }: Subject, sequence: Sequence): Sequence {
  const uses = sequence.filter((item) => typeof item !== 'number');
  const last = uses[uses.length - 1];
  const changed = last.shape.instruction.effects.state;
  const names = [...changed.keys()].filter((name) => isa.state.get(name)?.ghost === false);
  const written = last.shape.destination ? last.destination : last.shape.link;
  const stored = markStream === 'memory' && written !== 0 ? (idioms.access('store', written, 2) ?? []) : [];
  const padding = last.shape.jumps ? [marks.delayed] : [];
  return [...sequence, ...padding, ...stored, ...names.flatMap((state) => idioms.show({ state }) ?? [])];
}

/** With a short jump, if it jumps; with different registers, with one for all, and with `$0` for each in turn. */
export function aloneTrials(subject: Subject, shape: Shape): Trial[] {
  const { name, effects } = shape.instruction;
  const sources = FIRST_SOURCES.slice(0, shape.sources.length);
  const distinct: Use = { shape, destination: PRODUCED, sources };
  const uses = [
    ...(shape.jumps ? [1, 2].map((skip) => ({ ...distinct, skip })) : []),
    distinct,
    ...(sources.length > 0 ? [{ shape, destination: 31, sources: sources.map(() => 31) }] : []),
    ...sources.map((_, i) => ({ ...distinct, sources: sources.with(i, 0) })),
    ...(shape.destination ? [{ ...distinct, destination: 0 }] : []),
  ];
  return uses.map((use, i) => ({
    name: `${name} ${i + 1}`,
    partOf: name,
    sequence: shown(subject, [use]),
    // A unit that is at work may keep its result in several places, so HI and LO are then judged by reading them.
    compares: ({ state }) => state === undefined || !effects.state.has(state),
  }));
}

function producerOf(shape: Shape, destination = PRODUCED): Use {
  return { shape, destination, sources: FIRST_SOURCES.slice(0, shape.sources.length), skip: SKIP };
}

/** Each use of `shape` that depends on `producer`: through each source in turn, or through memory, HI or LO. */
function consumersOf(isa: Isa, producer: Use, shape: Shape): Use[] {
  const plain: Use = {
    shape,
    destination: CONSUMED,
    sources: LATER_SOURCES.slice(0, shape.sources.length),
    skip: SKIP,
  };
  const { destination, link, instruction } = producer.shape;
  const written = destination ? producer.destination : link || undefined;
  const byRegister =
    written === undefined ? [] : plain.sources.map((_, i) => ({ ...plain, sources: plain.sources.with(i, written) }));
  const { load, store } = shape.instruction.effects;
  const byMemory = instruction.effects.store !== undefined && (load ?? store) !== undefined;
  const byState = stateOf(isa, producer.shape).length > 0 && stateOf(isa, shape).length > 0;
  return [...byRegister, ...(byMemory || byState ? [plain] : [])];
}

export function nameOf({ shape, destination }: Use): string {
  return destination === 0 ? `${shape.instruction.name} to $0` : shape.instruction.name;
}

export function pairTrials(subject: Subject, producer: Use, shapes: readonly Shape[]): Trial[] {
  return shapes.flatMap((shape) =>
    consumersOf(subject.design.isa, producer, shape).flatMap((consumer, operand) =>
      Array.from({ length: FARTHEST }, (_, gap) => ({
        name: `${nameOf(producer)}, then ${shape.instruction.name} at distance ${gap + 1} (dependence ${operand + 1})`,
        partOf: PAIRS,
        sequence: shown(subject, [producer, ...Array<number>(gap).fill(subject.design.isa.idle), consumer]),
      })),
    ),
  );
}

/** One producer of each kind comes first, so that what a short run covers is spread widely. */
export function producersOf({ design: { isa } }: Subject, shapes: readonly Shape[]): Use[] {
  const kindOf = (shape: Shape): string => {
    const { timing, effects } = shape.instruction;
    return [timing.tnew, timing.busy, !!effects.store, shape.sources.length > 0, stateOf(isa, shape).length].join();
  };
  const producing = shapes.filter((shape) => {
    const { register, store } = shape.instruction.effects;
    return register !== undefined || store !== undefined || stateOf(isa, shape).length > 0;
  });
  const leading = producing.filter((shape) => producing.find((other) => kindOf(other) === kindOf(shape)) === shape);
  return [
    ...leading.map((shape) => producerOf(shape)),
    ...leading.filter(({ destination }) => destination).map((shape) => producerOf(shape, 0)),
    ...producing.filter((shape) => !leading.includes(shape)).map((shape) => producerOf(shape)),
  ];
}
