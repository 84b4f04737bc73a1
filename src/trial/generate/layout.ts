import type { Random } from '../random.js';

/** No decision looks further ahead than this. */
const AMPLE = 8;

/**
 * A program that is written as it runs. A forward jump leaves a hole, and a later jump may land in the hole and
 * fill it, which gives backward branches and returns that cannot loop. Slots count words from the reset address.
 */
export class Layout {
  readonly words: Uint32Array;
  /** One past the last slot in use. */
  frontier = 0;
  private readonly used: Uint8Array;
  /** The first slot and the length of each hole, as it was made. */
  private readonly holes: number[] = [];

  constructor(
    readonly capacity: number,
    private readonly idle: number,
  ) {
    this.words = new Uint32Array(capacity).fill(idle);
    this.used = new Uint8Array(capacity);
  }

  clear(): void {
    this.words.fill(this.idle, 0, this.frontier);
    this.used.fill(0, 0, this.frontier);
    this.holes.length = 0;
    this.frontier = 0;
  }

  isUsed(slot: number): boolean {
    return this.used[slot] === 1;
  }

  put(slot: number, word: number): void {
    if (slot > this.frontier) this.holes.push(this.frontier, slot - this.frontier);
    if (slot >= this.frontier) this.frontier = slot + 1;
    this.words[slot] = word;
    this.used[slot] = 1;
  }

  /** How many free slots there are in a row from `slot`, up to a few. */
  room(slot: number): number {
    const limit = Math.min(AMPLE, this.capacity - slot);
    if (slot >= this.frontier) return limit;
    let room = 0;
    while (room < limit && this.used[slot + room] === 0) room++;
    return room;
  }

  /** A slot that once lay in a hole, or -1. */
  pickHole(random: Random): number {
    if (this.holes.length === 0) return -1;
    const hole = random.below(this.holes.length >> 1) * 2;
    return this.holes[hole] + (random.oneIn(2) ? 0 : random.below(this.holes[hole + 1]));
  }

  /** Fills what never ran, where it borders on code, so that a jump that goes astray shows in the trace. */
  fillHoles(filler: () => number): void {
    const { holes, used, words } = this;
    for (let hole = 0; hole < holes.length; hole += 2) {
      const end = holes[hole] + holes[hole + 1];
      for (let slot = holes[hole]; slot < end; slot++) {
        if (used[slot]) continue;
        if (used[slot + 1] || (slot > 0 && used[slot - 1]) || (slot > 1 && used[slot - 2])) words[slot] = filler();
        else if (end - slot > AMPLE) slot = used.indexOf(1, slot) - 2;
      }
    }
  }
}
