/** Turns a spec as written into the terms that every tool derives from. */

import { formatPosition, reject } from '../../core/input/diagnostic.js';
import { and, any, constant, FALSE, not } from '../../core/model/build.js';
import { evaluator } from '../../core/model/walk.js';
import { effectsOf } from './effects.js';
import { CODE, IN_DELAY_SLOT, matches, WORD } from './encoding.js';
import type { Exceptions, Instruction, Isa, Raise } from './isa.js';
import type { Definition, ExceptionRules, Spec } from './spec.js';
import type { Statement } from './statements.js';
import { timingOf } from './timing.js';

function buildInstruction(spec: Spec, definition: Definition): Instruction {
  const { body, ...encoding } = definition;
  const effects = effectsOf(spec, body);
  return { ...encoding, effects, timing: timingOf(spec, definition, effects) };
}

function isSpecialCase(special: Instruction, general: Instruction): boolean {
  return special.specialCaseOf === general.name && (general.mask & ~special.mask) === 0;
}

function rejectOverlaps(instructions: Instruction[]): void {
  for (const [index, later] of instructions.entries()) {
    for (const earlier of instructions.slice(0, index)) {
      if ((earlier.match ^ later.match) & earlier.mask & later.mask) continue;
      if (isSpecialCase(earlier, later) || isSpecialCase(later, earlier)) continue;
      const word = ((earlier.match | later.match) >>> 0).toString(16).padStart(8, '0');
      reject(
        later.at,
        `the word ${word} is both ${later.name} and ${earlier.name} (${formatPosition(earlier.at)})`,
        `change the "match" of one, or leave ${earlier.name} out`,
      );
    }
  }
}

function buildExceptions(spec: Spec, rules: ExceptionRules, instructions: Instruction[]): Exceptions {
  const raised = (statements: Statement[]): Raise =>
    effectsOf(spec, statements).exception ?? { when: FALSE, code: constant(CODE.width, 0) };
  const recognised = instructions.map(({ opcodeMask, match }) => {
    const mask = opcodeMask & rules.decodedMask;
    return matches({ mask: mask >>> 0, match: (match & mask) >>> 0 });
  });
  const reserved = raised(rules.reserved);
  const entry = effectsOf(spec, rules.entry, [IN_DELAY_SLOT, CODE]);
  return {
    fetch: raised(rules.fetch),
    reserved: { ...reserved, when: and(reserved.when, not(any(recognised))) },
    interrupt: raised(rules.interrupt),
    lines: rules.lines,
    entry: entry.state,
    unpredictable: entry.unpredictable,
  };
}

/** The spec's choice or, on a CPU that lacks it, an instruction that only computes register 0. */
function idleWord(spec: Spec, instructions: Instruction[]): number {
  const named = spec.definitions.get(spec.idle)?.match ?? 0;
  if (instructions.some(({ mask, match }) => (named & mask) >>> 0 === match)) return named;
  const isIdle = ({ match, effects: { register, load, store, jump, state } }: Instruction): boolean => {
    const value = evaluator({ variable: (name) => (name === WORD.name ? BigInt(match) : 0n), read: () => 0n });
    return (
      !!register && !load && !store && !jump && state.size === 0 && value(register.index) + value(register.value) === 0n
    );
  };
  return instructions.find(isIdle)?.match ?? named;
}

/** `built` holds instructions that are already known to mean the same under `spec`. */
export function buildIsa(name: string, spec: Spec, built?: Map<string, Instruction>): Isa {
  const { fields, registerNames, state, delaySlot, text, data, devices, exceptions } = spec;
  const { byteOrder, overflow, addressing, links } = spec;
  const catalog = new Map(
    [...spec.definitions].map(([key, definition]) => [key, built?.get(key) ?? buildInstruction(spec, definition)]),
  );
  const instructions = spec.included.map((key) => catalog.get(key) as Instruction);
  rejectOverlaps(instructions);
  return {
    ...{ name, fields, registerNames, state, instructions, catalog, delaySlot, text, data, devices, spec },
    ...{ byteOrder, overflow, addressing, links },
    idle: idleWord(spec, instructions),
    startsZero: { registers: true, data: true },
    handler: exceptions?.handler,
    exceptions: exceptions && buildExceptions(spec, exceptions, instructions),
  };
}
