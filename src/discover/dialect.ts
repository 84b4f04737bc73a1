/** How a CPU from outside the course reads the points that its instruction set leaves to the designer. */
import type { Cpu } from '../core/model/cpu.js';
import type { Engine } from '../engine/engine.js';
import { Runner } from '../engine/sim/runner.js';
import { withField } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { fitIsa } from '../isa/spec/load.js';
import type { Dialect, Field } from '../isa/spec/parts.js';
import { visibilityOf } from '../trial/judge.js';
import { fill, type Shape } from '../trial/shape.js';
import { Sketch, shapesOf } from '../trial/sketch.js';
import { knowsWhereToStart, withMemoriesSettled, withRegistersSettled } from './power-on.js';
import { fingerprint, Prober, runWords } from './probes.js';
import type { Survey } from './survey.js';
import { having, surveyOf } from './survey.js';

const STIMULI = [
  ...[1, 2, 3, 4, 5, 6, 7, 8].map((unknowns) => ({ unknowns })),
  ...[2, 3, 4, 5].map((resetAfter) => ({ resetAfter })),
];

export interface Steady {
  cpu: Cpu;
  /** Its idle word is one that the CPU has. */
  isa: Isa;
  engine: Engine;
  /** The state that had to be given a value at the start. */
  settled: string[];
}

/** Whether straight code does the same whatever is unknown, and after a second reset. */
function isSteady({ cpu, isa, engine }: Steady): boolean {
  const prober = new Prober(isa, engine, visibilityOf(cpu));
  const marks = (...registers: number[]): number[] => registers.map((register) => prober.set(register, register));
  const words = [...marks(1, 2, 3, 4), isa.idle, isa.idle, ...marks(5), ...prober.shown([5])];
  const plain = fingerprint(runWords(engine, words));
  return prober.agrees(words) && STIMULI.every((stimulus) => fingerprint(runWords(engine, words, stimulus)) === plain);
}

/** The least help with which the CPU runs steadily. If none is enough, it gets none, and the checks will say what is wrong. */
export function steady(original: Cpu, isa: Isa, mayHelp: boolean): Steady {
  const special = isa.instructions.flatMap(({ name, specialCaseOf }) => (specialCaseOf ? [name, specialCaseOf] : []));
  const onto = ({ cpu, settled }: Pick<Steady, 'cpu' | 'settled'>, spec: Isa): Steady => {
    return { cpu, settled, isa: spec, engine: new Runner({ cpu, isa: spec }) };
  };
  const plain = onto({ cpu: original, settled: [] }, isa);
  if (!mayHelp || isSteady(plain) || !knowsWhereToStart(original)) return plain;
  const registers = withRegistersSettled(original);
  const memories = withMemoriesSettled(original);
  const both = { cpu: withMemoriesSettled(registers.cpu).cpu, settled: [...registers.settled, ...memories.settled] };
  const loaders = new Prober(isa, plain.engine, visibilityOf(original)).loaders;
  // A loader that writes register 0 does nothing, and is known to be decoded.
  const withoutNop = { ...fitIsa(isa, { exclude: special.slice(0, 1) }), idle: loaders[0]?.word(0, 0) ?? isa.idle };
  for (const spec of [isa, withoutNop]) {
    for (const help of [...(spec === isa ? [] : [plain]), registers, memories, both]) {
      const helped = onto(help, spec);
      if (isSteady(helped)) return helped;
    }
  }
  return plain;
}

function byteOrderOf({ cpu, isa, engine }: Steady): Dialect['byteOrder'] {
  const isPartial = ({ address }: Shape): boolean => address !== undefined && address.bytes < 4;
  const [little, big] = (['little', 'big'] as const).map((byteOrder) => {
    const ordered = { ...fitIsa(isa, { byteOrder }), idle: isa.idle };
    return having(surveyOf(cpu, engine, ordered, isPartial), 'works').length;
  });
  return big > little ? 'big' : 'little';
}

/** Programs in which each sum that the spec lets overflow does so, with idle words where there is room. */
function overflowing(isa: Isa, sums: Shape[]): number[][] {
  return sums.flatMap((shape) =>
    [0x7fffffff, 0x80000000].flatMap((value) => {
      const operand = new Sketch(isa).set(1, value);
      const other = shape.sources.length > 1 ? new Sketch(isa).set(2, 1).words : [];
      const sum = withField(fill(shape, 3, 1, 1), shape.sources.at(-1) as Field, other.length > 0 ? 2 : 1);
      const words = [...operand.words, ...other, sum, ...new Sketch(isa).set(4, 1).words];
      const spaced = words.flatMap((word) => [word, isa.idle, isa.idle, isa.idle]);
      return operand.program ? [spaced, words].filter(({ length }) => length < isa.text.words).slice(0, 1) : [];
    }),
  );
}

/** `avoid` is for a CPU that traps, or that treats its sums in different ways. */
function overflowOf({ cpu, isa, engine }: Steady, working: string[]): Dialect['overflow'] | undefined {
  const under = (overflow: Dialect['overflow']): Isa => fitIsa(isa, { overflow, instructions: working });
  const avoiding = under('avoid');
  const sums = shapesOf(avoiding).all.filter(({ instruction: { name, effects }, destination }) => {
    return (
      destination && effects.unpredictable.length > (under('wrap').catalog.get(name)?.effects.unpredictable.length ?? 0)
    );
  });
  const programs = overflowing(avoiding, sums);
  if (programs.length === 0) return undefined;
  const fits = (['wrap', 'keep'] as const).find((overflow) => {
    const prober = new Prober(under(overflow), engine, visibilityOf(cpu));
    return programs.every((words) => prober.agrees([...words, ...prober.shown([3])]));
  });
  return fits ?? 'avoid';
}

/** `stated` is what the profile or the adapter settles, which is then not asked. */
export function dialectOf(cpu: Steady, stated: Partial<Dialect>): { dialect: Partial<Dialect>; survey: Survey } {
  const byteOrder = stated.byteOrder ?? byteOrderOf(cpu);
  const isa = { ...fitIsa(cpu.isa, { ...stated, byteOrder }), idle: cpu.isa.idle };
  const survey = surveyOf(cpu.cpu, cpu.engine, isa);
  const overflow = stated.overflow ?? overflowOf({ ...cpu, isa }, having(survey, 'works', 'default'));
  return { dialect: { ...stated, byteOrder, overflow }, survey };
}
