/** Between a label operand and the address that it names. */
import { fieldOf, impliedZeros, signExtended, signedFieldOf } from './encoding.js';
import type { Operand } from './parts.js';

export function isLabel({ kind }: Operand): boolean {
  return kind === 'relative' || kind === 'absolute';
}

/** Where the label of `word`, which stands at `address`, leads. */
export function labelTarget({ kind, field }: Operand, word: number, address: number): number {
  if (kind === 'absolute') return (((address + 4) & (-4 << field.width)) | (fieldOf(word, field) << 2)) >>> 0;
  const distance = signedFieldOf(word, field);
  return (field.fromItself ? address + distance : address + 4 + 4 * distance) >>> 0;
}

/** The value of the operand's field in an instruction at `address` that leads to `target`. It may not fit. */
export function labelValue({ kind, field }: Operand, address: number, target: number): number {
  if (kind === 'absolute') return (target - ((address + 4) & (-4 << field.width))) >> 2;
  return field.fromItself ? (target - address) | 0 : (target - address - 4) >> 2;
}

export function labelReaches(operand: Operand, address: number, target: number): boolean {
  const { kind, field } = operand;
  const value = labelValue(operand, address, target);
  if (value & ~(-1 << impliedZeros(field))) return false;
  return kind === 'absolute' ? value >> field.width === 0 : signExtended(value, field.width) === value;
}
