import type { Isa } from '../../isa/spec/isa.js';

/** Any bits would give right answers. These, where opcodes lie, leave few candidates. */
const KEY_BITS = 0xfc00003f;
const NONE: number[] = [];

/** `decode` for hot loops: a function from a word to its number in `isa.instructions`, or -1. */
export function numberingDecoder(isa: Isa): (word: number) => number {
  const { instructions } = isa;
  const masks = Int32Array.from(instructions, ({ mask }) => mask);
  const matches = Int32Array.from(instructions, ({ match }) => match);
  const buckets: number[][] = Array(1 << 12).fill(NONE);
  // A special case fixes every bit that its general form does and more, so its mask is the larger number.
  const candidates = (word: number): number[] =>
    [...instructions.keys()]
      .filter((number) => ((word ^ matches[number]) & masks[number] & KEY_BITS) === 0)
      .sort((a, b) => instructions[b].mask - instructions[a].mask);
  return (word) => {
    const key = ((word >>> 20) & 0xfc0) | (word & 0x3f);
    if (buckets[key] === NONE) buckets[key] = candidates(word);
    const bucket = buckets[key];
    for (let i = 0; i < bucket.length; i++) if ((word & masks[bucket[i]]) === matches[bucket[i]]) return bucket[i];
    return -1;
  };
}
