/** A small generator for the many draws inside one program. fast-check supplies its seed. */
export class Random {
  private state = 0;
  /** Drawn ahead, so that a branch on a draw, which the processor cannot predict, is settled early. */
  private next = 0;

  constructor(seed = 0) {
    this.reseed(seed);
  }

  reseed(seed: number): void {
    this.state = seed | 0;
    this.bits();
  }

  /** 32 bits, as a signed integer. */
  bits(): number {
    const drawn = this.next;
    this.state = (this.state + 0x9e3779b9) | 0;
    this.next = scramble(this.state);
    return drawn;
  }

  /** From 0 to `bound - 1`. */
  below(bound: number): number {
    return bound <= 0x800 ? Math.imul(this.bits() >>> 12, bound) >> 20 : (this.bits() >>> 1) % bound;
  }

  /** True once in `times`. */
  oneIn(times: number): boolean {
    return this.below(times) === 0;
  }

  pick<T>(choices: ArrayLike<T>): T {
    return choices[this.below(choices.length)];
  }
}

/** A one-to-one map on 32-bit integers in which every input bit affects every output bit. */
export function scramble(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const b = Math.imul(a ^ (a >>> 15), 0x735a2d97);
  return b ^ (b >>> 15);
}
