import { fieldOf, withField } from '../isa/spec/encoding.js';
import { linkUnit } from '../isa/spec/lanes.js';
import { type Shapes, targetOf, withTarget } from './shape.js';

export interface Splice {
  start: number;
  remove?: number;
  insert?: readonly number[];
  /** Also move immediates that look like addresses in the program. Only running it tells whether they are. */
  pointers?: boolean;
}

/** Removes and inserts words, keeping each label on its instruction, or on the next if that one goes. */
export function splice(shapes: Shapes, words: ArrayLike<number>, change: Splice): number[] {
  const { start, remove = 0, insert = [], pointers } = change;
  const { isa } = shapes;
  const unit = linkUnit(isa);
  // A jump that adds an offset to its register clears the sum's low bit, so an address may be odd.
  const dropsLowBit = pointers && shapes.all.some(({ viaOffset }) => viaOffset);
  const moved = (slot: number): number => (slot <= start ? slot : Math.max(slot - remove, start) + insert.length);
  const relocated = (word: number, slot: number, newSlot: number): number => {
    const shape = word === isa.idle ? undefined : shapes.of(word);
    if (shape?.label) return withTarget(isa, shape.label, word, newSlot, moved(targetOf(isa, shape.label, word, slot)));
    const field = pointers ? shape?.immediates[0]?.field : undefined;
    // Only the low bits of an address are in the field, where another instruction loads the rest.
    const offset = field ? unit * fieldOf(withField(0, field, fieldOf(word, field) - isa.text.base / unit), field) : -1;
    const odd = dropsLowBit ? offset & 1 : 0;
    const target = (offset - odd) / 4;
    if (!field || !Number.isInteger(target) || target < 0 || target > words.length) return word;
    return withField(word, field, (isa.text.base + moved(target) * 4 + odd) / unit);
  };
  const result: number[] = [];
  for (let slot = 0; slot < start; slot++) result.push(relocated(words[slot], slot, slot));
  result.push(...insert);
  for (let slot = start + remove; slot < words.length; slot++) result.push(relocated(words[slot], slot, result.length));
  return result;
}
