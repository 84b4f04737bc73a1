/** How well a design runs each instruction of a catalog. */
import type { Cpu } from '../core/model/cpu.js';
import { flattener } from '../core/model/frame.js';
import { postorder } from '../core/model/walk.js';
import type { Engine } from '../engine/engine.js';
import type { Isa } from '../isa/spec/isa.js';
import { type Fit, fitIsa } from '../isa/spec/load.js';
import { visibilityOf } from '../trial/judge.js';
import type { Shape } from '../trial/shape.js';
import { shapesOf } from '../trial/sketch.js';
import { Decoding } from './decoding.js';
import { isInert, Prober, type Support, stateRead } from './probes.js';
import { type Remarks, warning } from './remarks.js';

export type Survey = Map<string, Support>;

const LISTING = 'list it under "instructions:" in an adapter';

/** With all of its catalog that needs no exception handler. */
export function widened(isa: Isa, fit: Fit = {}): Isa {
  const plain = [...isa.catalog.values()].filter(({ effects, operands }) => {
    return (
      !effects.jump?.immediate &&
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

/** A decoder may name `sll` for the sake of `nop` alone. It has then no left shifter, or no other shift by a number. */
function isNamedForIdling(cpu: Cpu, isa: Isa, shape: Shape, prober: Prober): boolean {
  const {
    instruction,
    immediates: [amount],
  } = shape;
  if (![...isa.catalog.values()].some(({ specialCaseOf }) => specialCaseOf === instruction.name)) return false;
  if (!hasOperatorOf(cpu, shape)) return true;
  const alike = shapesOf(isa).all.filter(({ immediates: [other] }) => other?.field.name === amount?.field.name);
  return !alike.some((shape) => ['works', 'wrong'].includes(prober.support(shape)));
}

/** Corrects the probes by what the circuit's decoder singles out. */
export function byDecoding(cpu: Cpu, isa: Isa): Asking['review'] {
  const decoding = new Decoding(cpu, isa);
  return (shape, level, prober) => {
    if (level === 'works' || level === 'wrong') return level;
    if (level === 'absent' && (isInert(shape) || isNamedForIdling(cpu, isa, shape, prober))) return level;
    const { word, others } = prober.relatives(shape);
    // One decoder may serve an operation on registers and on an immediate, and a slip then breaks both.
    const isBrokenTwin = (other: number): boolean => {
      const twin = shapesOf(isa).all.find(({ instruction }) => instruction === prober.opcodes.nearest(other));
      const isAkin = twin?.destination && twin.sources.length !== shape.sources.length && !twin.address;
      return !!isAkin && !!shape.destination && !['works', 'default'].includes(prober.support(twin));
    };
    if (decoding.singlesOut(word, others, isBrokenTwin)) return level === 'default' ? level : 'wrong';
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
