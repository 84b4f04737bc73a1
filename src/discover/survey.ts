/** How well a design runs each instruction of a catalog. */
import { any, eq, TRUE } from '../core/model/build.js';
import type { Cpu } from '../core/model/cpu.js';
import { flattener } from '../core/model/frame.js';
import { postorder } from '../core/model/walk.js';
import type { Engine } from '../engine/engine.js';
import { Runner } from '../engine/sim/runner.js';
import { fieldOf } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { type Fit, fitIsa } from '../isa/spec/load.js';
import { visibilityOf } from '../trial/judge.js';
import { probe, type Shape } from '../trial/shape.js';
import { Sketch, shapesOf } from '../trial/sketch.js';
import type { Decoding } from './decoding.js';
import { isInert, Prober, runWords, type Support, stateRead } from './probes.js';
import { type Remarks, warning } from './remarks.js';
import { GAP, TAG } from './search/running.js';

export type Survey = Map<string, Support>;

const LISTING = 'list it under "instructions:" in an adapter';

/** With all of its catalog that needs no exception handler. */
export function widened(isa: Isa, fit: Fit = {}): Isa {
  const plain = [...isa.catalog.values()].filter(({ effects, operands }) => {
    return (
      !effects.jump?.immediate &&
      effects.unpredictable.every(({ when }) => when !== TRUE) &&
      operands.every(({ kind }) => kind !== 'index') &&
      !(effects.exception && operands.length === 0)
    );
  });
  return fitIsa(isa, { instructions: plain.map(({ name }) => name), ...fit });
}

export interface Asking {
  isAsked?(shape: Shape): boolean;
  /** A second opinion on what the probes show. */
  review?(shape: Shape, level: Support, prober: Prober): Support;
}

export function surveyOf(cpu: Cpu, engine: Engine, isa: Isa, { isAsked, review }: Asking = {}): Survey {
  const prober = new Prober(isa, engine, visibilityOf(cpu));
  const shapes = shapesOf(isa).all.filter((shape) => !shape.instruction.specialCaseOf && (isAsked?.(shape) ?? true));
  const survey: Survey = new Map(
    shapes.map((shape) => {
      const level = prober.support(shape);
      return [shape.instruction.name, review?.(shape, level, prober) ?? level];
    }),
  );
  // With nothing to give HI and LO a value, there is none to read; with nothing to read them, no write shows.
  const present = shapes.filter(({ instruction }) => survey.get(instruction.name) !== 'absent');
  const written = present.flatMap(({ instruction, destination }) =>
    destination ? [] : [...instruction.effects.state.keys()],
  );
  const read = present.flatMap(({ instruction }) => stateRead(instruction, isa));
  for (const { instruction, destination } of present) {
    const sets = destination ? [] : [...instruction.effects.state.keys()];
    const isUnread = sets.length > 0 && !sets.some((state) => read.includes(state));
    if (isUnread || !stateRead(instruction, isa).every((state) => written.includes(state)))
      survey.set(instruction.name, 'absent');
  }
  return survey;
}

/** Whether the circuit has the operator that makes an instruction's result, with no constant operand. */
function hasOperatorOf({ model }: Cpu, { instruction: { effects } }: Shape): boolean {
  const values = [...model.wires.values()].map(({ value }) => value);
  const terms = postorder([...values, ...[...model.registers.values()].map(({ next }) => next)].map(flattener(model)));
  return terms.some(
    ({ op, width, args }) =>
      op === effects.register?.value.op && width >= 32 && args.every((arg) => arg.op !== 'const'),
  );
}

/** Whether some signal holds an instruction's result while it runs, as the output of a shifter made of multiplexers does. */
function showsResultOf(cpu: Cpu, isa: Isa, shape: Shape, prober: Prober): boolean {
  const { word } = prober.relatives(shape);
  const { register } = shape.instruction.effects;
  if (!register) return false;
  const words = [...cpu.model.wires.values()].filter(({ value }) => value.width === 32);
  const result = probe(register.value, word, TAG) >>> 0;
  const runner = new Runner({ cpu, isa }, [any(words.map(({ value }) => eq(value, result)))]);
  const program = new Sketch(isa)
    .put([prober.set(fieldOf(word, shape.sources[0]), TAG)])
    .idle(GAP)
    .put([word]);
  runWords(runner, program.words, {}, prober.loaders[0]?.data);
  return runner.watched.entries.subarray(0, runner.watched.count).includes(1);
}

/** A decoder may name `sll` for the sake of `nop` alone. It has then no left shifter, or no other shift by a number. */
function isNamedForIdling(cpu: Cpu, isa: Isa, shape: Shape, prober: Prober): boolean {
  const {
    instruction,
    immediates: [amount],
  } = shape;
  if (![...isa.catalog.values()].some(({ specialCaseOf }) => specialCaseOf === instruction.name)) return false;
  const alike = shapesOf(isa).all.filter(({ immediates: [other] }) => other?.field.name === amount?.field.name);
  const isDecoded = (other: Shape): boolean => ['works', 'wrong'].includes(prober.support(other));
  return !(hasOperatorOf(cpu, shape) && alike.some(isDecoded)) && !showsResultOf(cpu, isa, shape, prober);
}

/** Corrects the probes by what the circuit's decoder singles out. */
export function byDecoding(decoding: Decoding, cpu: Cpu, isa: Isa): Asking['review'] {
  return (shape, level, prober) => {
    if (level === 'works') return level;
    if (level === 'absent' && isInert(shape)) return level;
    const { word, others } = prober.relatives(shape);
    // One decoder may serve an operation on registers and on an immediate, and a slip then breaks both.
    const isBrokenTwin = (other: number): boolean => {
      const twin = shapesOf(isa).all.find(({ instruction }) => instruction === prober.opcodes.nearest(other));
      const isAkin = twin?.destination && twin.sources.length * shape.sources.length === 2 && !twin.address;
      return !!isAkin && !!shape.destination && !['works', 'default'].includes(prober.support(twin));
    };
    if (decoding.singlesOut(word, others, isBrokenTwin)) {
      const homonyms = prober.opcodes.homonyms(shape.instruction).map((recode) => recode(word));
      if (level === 'default' || (level === 'absent' && isNamedForIdling(cpu, isa, shape, prober))) return level;
      if (decoding.singlesOut(word, [...new Set([...others, ...homonyms])], isBrokenTwin)) return 'wrong';
      return level === 'absent' ? level : 'alias';
    }
    return level === 'default' && !prober.standsAlone(shape) ? 'absent' : level;
  };
}

export function having(survey: Survey, ...levels: Support[]): string[] {
  return [...survey].flatMap(([name, level]) => (levels.includes(level) ? name : []));
}

/** Nothing that the design decodes is dropped in silence. `known` are the specs whose instructions the verdict accounts for. */
export function remarksOnRest(survey: Survey, ...known: Isa[]): Remarks {
  const rest = new Map([...survey].filter(([name]) => !known.some(({ spec }) => spec.included.includes(name))));
  const [working, faulty] = [having(rest, 'works').join(' '), having(rest, 'wrong', 'alias').join(' ')];
  const message = `not checked, as they may be leftovers or come from partial decoding, but the design runs these, and not as the spec says: ${faulty}`;
  return {
    unchecked: [
      ...(working ? [`${working}, which the design also seems to run; to check one, ${LISTING}`] : []),
      ...(faulty ? [`${faulty}, which it runs wrongly, perhaps through partial decoding`] : []),
    ],
    diagnostics: faulty ? [warning(message, `if the CPU is meant to have one, ${LISTING}`)] : [],
  };
}
