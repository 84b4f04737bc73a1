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
  moreImmediates: { field: Field; values: Blend }[];
}

function slotOf(field: Field | undefined): Slot {
  return { low: field?.low ?? 0, mask: field ? fieldMask(field) | 0 : 0, values: immediatesOf(field?.width ?? 5) };
}

export function slotsOf({ instruction, destination, sources, immediates }: Shape): Slots {
  const numbers = immediates.map(({ field }) => field);
  const whole = numbers.find((field) => !field.pieces);
  return {
    match: instruction.match | 0,
    destination: slotOf(destination),
    first: slotOf(sources[0]),
    second: slotOf(sources[1]),
    immediate: slotOf(whole),
    moreSources: sources.slice(2).map(slotOf),
    moreImmediates: numbers
      .filter((field) => field !== whole)
      .map((field) => ({ field, values: immediatesOf(field.width) })),
  };
}

/** The bits that `value` gives a word. */
export function inSlot({ low, mask }: Slot, value: number): number {
  return (value << low) & mask;
}
