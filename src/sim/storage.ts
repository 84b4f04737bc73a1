import type { Fill } from '../model/model.js';
import type { Bank } from './layout.js';
import { hashName, limbOf, lowBits, unknownWord } from './unknowns.js';

/** A `Fill` within one bank. */
export interface Span {
  from: number;
  to: number;
  value: number;
}

/** The words of one bank. */
export abstract class Storage {
  protected readonly words: Uint32Array;
  protected readonly mask: number;
  protected readonly hash: number;
  protected readonly initial: Span[];
  /** What the memory's `fill` writes would write, in their order. */
  protected readonly fills: Span[];

  constructor(bank: Bank, heap: ArrayBuffer, initial: Fill[], fills: Fill[]) {
    const span = ({ from, to, value }: Fill): Span => ({
      from: Math.min(from, bank.words),
      to: Math.min(to, bank.words - 1),
      value: limbOf(value, bank.limb) & this.mask,
    });
    this.words = new Uint32Array(heap, bank.address, bank.words);
    this.mask = lowBits(bank.width);
    this.hash = hashName(bank.memory) + bank.limb;
    this.initial = initial.map(span);
    this.fills = fills.map(span);
  }

  /** The live words, of a memory that has at most 8,192. */
  abstract get view(): Uint32Array;

  abstract powerOn(unknowns: number): void;

  /** Carries out one of `fills`. */
  abstract fill(number: number): void;

  /** Makes `words` hold the word at `address`. Returns the address at which that ceases to be sure. */
  abstract touch(address: number): number;

  word(address: number): number {
    this.touch(address);
    return this.words[address];
  }

  /** Copies `words` to `offset` on, going round from the last address to the first. */
  load(offset: number, words: ArrayLike<number>): void {
    const { words: target, mask } = this;
    const count = Math.min(words.length, target.length);
    for (let i = 0; i < count; ) {
      let address = (offset + i) & (target.length - 1);
      const end = Math.min(count, i + this.touch(address) - address);
      while (i < end) target[address++] = words[i++] & mask;
    }
  }
}

/** A small bank. The simulator copies its initial values, with zeros for the rest, along with the registers. */
export class FlatStorage extends Storage {
  /** The ranges that have no initial value, each with its first address and the one after its last. */
  private readonly gaps: [start: number, end: number][] = [];
  /** Unknown words are copied from somewhere in here, which is much faster than making them anew. */
  private noise?: Uint32Array;
  /** The words of each fill, as copying them is many times faster than `Uint32Array.fill`. */
  private readonly filled = this.fills.map(({ from, to, value }) => new Uint32Array(to + 1 - from).fill(value));
  private readonly ones = new Uint32Array(this.words.length).fill(this.mask);

  constructor(bank: Bank, heap: ArrayBuffer, initial: Fill[], fills: Fill[]) {
    super(bank, heap, initial, fills);
    for (const { from, to, value } of this.initial) this.words.fill(value, from, to + 1);
    let start = 0;
    for (const { from, to } of this.initial.toSorted((a, b) => a.from - b.from)) {
      if (from > start) this.gaps.push([start, from]);
      start = Math.max(start, to + 1);
    }
    if (start < bank.words) this.gaps.push([start, bank.words]);
  }

  get view(): Uint32Array {
    return this.words;
  }

  powerOn(unknowns: number): void {
    if (unknowns === 0) return;
    for (const [start, end] of this.gaps) {
      if (unknowns === 1) this.words.set(this.ones.subarray(start, end), start);
      else {
        const shift = unknownWord(unknowns, this.hash) & 0xff;
        this.noise ??= new Uint32Array(this.words.length + 0xff).map(
          (_, i) => unknownWord(2 + i, this.hash) & this.mask,
        );
        this.words.set(this.noise.subarray(shift + start, shift + end), start);
      }
    }
  }

  fill(number: number): void {
    this.words.set(this.filled[number], this.fills[number].from);
  }

  touch(): number {
    return this.words.length;
  }
}
