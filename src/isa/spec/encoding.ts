/** Between instruction words and their parts. */
import { and, eq, slice, variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Instruction, Isa } from './isa.js';
import type { Field } from './parts.js';

/** The variables that effects are written over, besides those of `Isa.state`. */
export const WORD: Term = variable('word', 32);
export const PC: Term = variable('PC', 32);
export const IN_DELAY_SLOT: Term = variable('inDelaySlot', 1);
export const CODE: Term = variable('code', 5);

export function fieldMask({ low, width }: Field): number {
  return ((-1 >>> (32 - width)) << low) >>> 0;
}

/** Unsigned. */
export function fieldOf(word: number, { low, width }: Field): number {
  return (word << (32 - low - width)) >>> (32 - width);
}

/** `value` is cut to the field's width, so it may be negative. */
export function withField(word: number, field: Field, value: number): number {
  const mask = fieldMask(field);
  return ((word & ~mask) | ((value << field.low) & mask)) >>> 0;
}

export function fieldTerm({ low, width }: Field): Term {
  return slice(WORD, low + width - 1, low);
}

/** `values` are those of the operands' fields, in the order of the syntax. */
export function encode({ match, operands }: Instruction, values: readonly number[]): number {
  return operands.reduce((word, { field }, index) => withField(word, field, values[index]), match);
}

/** The instruction that `word` is, among those of the profile unless others are given. */
export function decode(
  isa: Isa,
  word: number,
  among: Iterable<Instruction> = isa.instructions,
): Instruction | undefined {
  let found: Instruction | undefined;
  for (const candidate of among) {
    if ((word & candidate.mask) >>> 0 !== candidate.match) continue;
    if (!found || candidate.specialCaseOf === found.name) found = candidate;
  }
  return found;
}

/** Whether `word` has this instruction's encoding. */
export function matches({ mask, match }: Pick<Instruction, 'mask' | 'match'>, word: Term = WORD): Term {
  return eq(and(word, mask), match);
}

/** Encodes an instruction of the catalog, with its operands in the order of its syntax. */
export function spell({ catalog }: Isa, name: string, ...operands: number[]): number {
  const instruction = catalog.get(name);
  if (!instruction) throw new RangeError(`the spec has no ${name}`);
  return encode(instruction, operands);
}
