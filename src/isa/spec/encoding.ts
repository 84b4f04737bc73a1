/** Between instruction words and their parts. */
import { and, concat, constant, eq, slice, variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Instruction, Isa } from './isa.js';
import { replaceBits } from './lanes.js';
import type { Field } from './parts.js';

/** The variables that effects are written over, besides those of `Isa.state`. */
export const WORD: Term = variable('word', 32);
export const PC: Term = variable('PC', 32);
export const IN_DELAY_SLOT: Term = variable('inDelaySlot', 1);
export const CODE: Term = variable('code', 5);

type Bits = Pick<Field, 'low' | 'width' | 'pieces'>;

export function fieldMask({ low, width, pieces }: Bits): number {
  if (pieces) return pieces.reduce((mask, piece) => mask | fieldMask(piece), 0) >>> 0;
  return ((-1 >>> (32 - width)) << low) >>> 0;
}

/** Unsigned. */
export function fieldOf(word: number, { low, width, pieces }: Bits): number {
  if (!pieces) return (word << (32 - low - width)) >>> (32 - width);
  let value = 0;
  for (const piece of pieces) value |= ((word << (32 - piece.low - piece.width)) >>> (32 - piece.width)) << piece.to;
  return value >>> 0;
}

export function signExtended(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}

export function signedFieldOf(word: number, field: Field): number {
  return signExtended(fieldOf(word, field), field.width);
}

function withBits(word: number, low: number, width: number, value: number): number {
  const mask = (-1 >>> (32 - width)) << low;
  return (word & ~mask) | ((value << low) & mask);
}

/** `value` is cut to the field's bits, so it may be negative. The result is signed, which spares hot loops a boxing. */
export function insert(word: number, { low, width, pieces }: Field, value: number): number {
  if (!pieces) return withBits(word, low, width, value);
  let result = word;
  for (const piece of pieces) result = withBits(result, piece.low, piece.width, value >> piece.to);
  return result;
}

/** `insert` with an unsigned result. */
export function withField(word: number, field: Field, value: number): number {
  return insert(word, field, value) >>> 0;
}

/** How many low bits of its value are always zero. */
export function impliedZeros({ pieces }: Field): number {
  return pieces?.at(-1)?.to ?? 0;
}

function piecesOf(field: Field): NonNullable<Field['pieces']> {
  return field.pieces ?? [{ low: field.low, width: field.width, to: 0 }];
}

export function fieldTerm(field: Field): Term {
  const zeros = impliedZeros(field);
  const parts = piecesOf(field).map(({ low, width }) => slice(WORD, low + width - 1, low));
  return concat(...parts, ...(zeros > 0 ? [constant(zeros, 0)] : []));
}

/** `withField` on terms. `value` has the field's width. */
export function withFieldTerm(word: Term, field: Field, value: Term): Term {
  return piecesOf(field).reduce(
    (whole, { low, width, to }) => replaceBits(whole, low, slice(value, to + width - 1, to)),
    word,
  );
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
