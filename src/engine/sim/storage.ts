import type { Fill, Memory } from '../../core/model/model.js';
import type { Bank } from './layout.js';
import { hashName, limbOf, lowBits } from './unknowns.js';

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

  constructor(bank: Bank, heap: ArrayBuffer, { initial, writes }: Memory) {
    const span = ({ from, to, value }: Fill): Span => ({
      from: Math.min(from, bank.words),
      to: Math.min(to, bank.words - 1),
      value: limbOf(value, bank.limb) & this.mask,
    });
    this.words = new Uint32Array(heap, bank.address, bank.words);
    this.mask = lowBits(bank.width);
    this.hash = hashName(bank.memory) + bank.limb;
    this.initial = initial.map(span);
    this.fills = writes.filter((write) => write.kind === 'fill').map(span);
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
