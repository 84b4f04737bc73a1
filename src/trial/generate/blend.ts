/** Random numbers that are rich in boundary values. */
import { Random } from '../random.js';

/** A value is random in the bits of `free`, and then has the bits of `flipped` inverted. */
type Pattern = [free: number, flipped: number];

const PATTERNS = 1024;
const EDGE_WORDS = [0, 1, -1, 2, -2, 0x7fffffff, 0x80000000, 0x80000001, 0x7fff, 0x8000, 0xffff, 0x10000];
const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0xff];
const ANY: Pattern = [-1, 0];

/** Drawing from a table of patterns takes no branch, where choosing a kind of value would mispredict one. */
export class Blend {
  private readonly patterns: Int32Array;

  constructor(kinds: ((random: Random) => Pattern)[]) {
    const random = new Random();
    this.patterns = Int32Array.from(Array.from({ length: PATTERNS }, (_, i) => kinds[i % kinds.length](random)).flat());
  }

  /** `choice` and `bits` are both random. */
  value(choice: number, bits: number): number {
    const at = 2 * (choice & (PATTERNS - 1));
    return (bits & this.patterns[at]) ^ this.patterns[at + 1];
  }
}

function edgeWord(random: Random): Pattern {
  return [0, random.pick(EDGE_WORDS)];
}

export const WORDS = new Blend([
  edgeWord,
  edgeWord,
  (random) => [0, (1 << random.below(32)) ^ -random.below(2)],
  (random) => (random.oneIn(4) ? [15, -1] : [63, 0]),
  (random) => [0x7fffffff >> random.below(32), -random.below(2)],
  (random) => [0, [24, 16, 8, 0].reduce((word, shift) => word | (random.pick(EDGE_BYTES) << shift), 0)],
  ...Array(4).fill(() => ANY),
]);

const immediates = new Map<number, Blend>();

/** Values for a field of that width, to which the caller cuts them. */
export function immediatesOf(width: number): Blend {
  const blend =
    immediates.get(width) ??
    new Blend([
      () => [0, 0],
      () => [0, -1],
      (random) => [0, (1 << (width - 1)) - random.below(2)],
      (random) => [0, 1 << random.below(width)],
      (random) => [0, random.below(9) - 4],
      ...Array(7).fill(() => ANY),
    ]);
  immediates.set(width, blend);
  return blend;
}
