/** How well a design runs each instruction of a catalog. */
import { TRUE } from '../core/model/build.js';
import type { Cpu } from '../core/model/cpu.js';
import type { Engine } from '../engine/engine.js';
import type { Isa } from '../isa/spec/isa.js';
import { type Fit, fitIsa } from '../isa/spec/load.js';
import { visibilityOf } from '../trial/judge.js';
import type { Shape } from '../trial/shape.js';
import { shapesOf } from '../trial/sketch.js';
import { stateRead } from './probe-writer.js';
import { Prober } from './probes.js';
import { type Remarks, warning } from './remarks.js';
import { type Support, supportOf } from './support.js';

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
      const level = supportOf(prober, shape);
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

export function having(survey: Survey, ...levels: Support[]): string[] {
  return [...survey].flatMap(([name, level]) => (levels.includes(level) ? name : []));
}

/** Nothing that the design decodes is dropped in silence. `known` are the specs whose instructions the verdict accounts for. */
export function remarksOnRest(survey: Survey, ...known: Isa[]): Remarks {
  const rest = new Map([...survey].filter(([name]) => !known.some(({ spec }) => spec.included.includes(name))));
  const [working, faulty] = [having(rest, 'works').join(' '), having(rest, 'wrong', 'alias').join(' ')];
  const message = `not checked, as they may be leftovers or come from partial decoding, but the design runs these, and not as the spec says: ${faulty}`;
  const beyond = [
    ...(working ? [`${working}, which the design also seems to run; to check one, ${LISTING}`] : []),
    ...(faulty ? [`${faulty}, which it runs wrongly, perhaps through partial decoding`] : []),
  ];
  return {
    unchecked: beyond,
    beyond,
    diagnostics: faulty ? [warning(message, `if the CPU is meant to have one, ${LISTING}`)] : [],
  };
}
