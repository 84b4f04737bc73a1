/** An instruction's operand fields, in the form that is quickest to fill. Words here are signed, as those need no boxing. */
import { fieldMask } from '../../isa/spec/encoding.js';
import type { Field } from '../../isa/spec/parts.js';
import type { Shape } from '../shape.js';
import { type Blend, immediatesOf } from './blend.js';

export interface Slot {
  low: number;
  mask: number;
  /** For a number operand. */
  values: Blend;
}

/** Most instructions are filled by the same steps, with an empty slot for each operand that they lack. */
export interface Slots {
  match: number;
  destination: Slot;
  first: Slot;
  second: Slot;
  immediate: Slot;
  moreSources: Slot[];
  moreImmediates: Slot[];
}

function slotOf(field: Field | undefined): Slot {
  return { low: field?.low ?? 0, mask: field ? fieldMask(field) | 0 : 0, values: immediatesOf(field?.width ?? 5) };
}

export function slotsOf({ instruction, destination, sources, immediates }: Shape): Slots {
  const numbers = immediates.map(({ field }) => field);
  return {
    match: instruction.match | 0,
    destination: slotOf(destination),
    first: slotOf(sources[0]),
    second: slotOf(sources[1]),
    immediate: slotOf(numbers[0]),
    moreSources: sources.slice(2).map(slotOf),
    moreImmediates: numbers.slice(1).map(slotOf),
  };
}

/** The bits that `value` gives a word. */
export function inSlot({ low, mask }: Slot, value: number): number {
  return (value << low) & mask;
}

/** `withField` with a signed result. */
export function insert(word: number, { low, width }: Field, value: number): number {
  const mask = ~(-1 << width) << low;
  return (word & ~mask) | ((value << low) & mask);
}
