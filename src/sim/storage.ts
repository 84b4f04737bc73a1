import type { Fill } from '../model/model.js';
import { type Bank, PAGE_BITS } from './layout.js';
import { hashName, limbOf, lowBits, unknownWord } from './unknowns.js';

/** A `Fill` within one bank. */
interface Span {
  from: number;
  to: number;
  value: number;
}

/** What the pages of a bank hold until they are first touched: unknown words, under initial values, under fills. */
interface Background {
  seed: number;
  fills: Span[];
  /** Whole pages, over everything else. */
  pages: Map<number, Uint32Array>;
}

/** The words of one bank. A flat bank is a single page, which the simulator saves and restores with its cells. */
export class Storage {
  private readonly words: Uint32Array;
  private readonly present: Uint8Array;
  private readonly pageBits: number;
  private readonly hash: number;
  private readonly fills: Span[];
  private readonly initial: Span[];
  private readonly touched: number[] = [];
  private background: Background = { seed: 0, fills: [], pages: new Map() };
  private saved = this.background;

  constructor(
    private readonly bank: Bank,
    heap: ArrayBuffer,
    initial: Fill[],
    fills: Fill[],
  ) {
    const span = ({ from, to, value }: Fill): Span => ({
      from,
      to,
      value: limbOf(value, bank.limb) & lowBits(bank.width),
    });
    this.words = new Uint32Array(heap, bank.address, bank.words);
    this.pageBits = bank.present === undefined ? Math.log2(bank.words) : PAGE_BITS;
    this.present =
      bank.present === undefined ? new Uint8Array(1) : new Uint8Array(heap, bank.present, bank.words >> PAGE_BITS);
    this.hash = hashName(bank.memory) + bank.limb;
    this.initial = initial.map(span);
    this.fills = fills.map(span);
  }

  /** The live words of a memory of at most 1,024 words. */
  get view(): Uint32Array {
    if (this.bank.present !== undefined) throw new RangeError(`memory ${this.bank.memory} is too large for a view`);
    return this.words;
  }

  word(address: number): number {
    this.touch(address);
    return this.words[address];
  }

  /** Copies `words` to `offset` on, going round from the last address to the first. */
  load(offset: number, words: ArrayLike<number>): void {
    const count = Math.min(words.length, this.words.length);
    const mask = lowBits(this.bank.width);
    for (let i = 0; i < count; ) {
      let address = (offset + i) & (this.words.length - 1);
      this.touch(address);
      const end = Math.min(count, i + (((address >> this.pageBits) + 1) << this.pageBits) - address);
      while (i < end) this.words[address++] = words[i++] & mask;
    }
  }

  /** Fills in the page of `address`, if this is its first use. */
  touch(address: number): void {
    const page = address >> this.pageBits;
    if (this.present[page]) return;
    this.present[page] = 1;
    this.touched.push(page);
    const { seed, fills, pages } = this.background;
    const start = page << this.pageBits;
    const end = start + (1 << this.pageBits);
    const saved = pages.size > 0 ? pages.get(page) : undefined;
    if (saved) {
      this.words.set(saved, start);
      return;
    }
    // What lies under a span that covers the whole page cannot show.
    const covers = ({ from, to }: Span): boolean => from <= start && to >= end - 1;
    if (!fills.some(covers)) {
      if (!this.initial.some(covers)) this.scramble(seed, start, end);
      for (const span of this.initial) this.paint(span, this.words, 0, page);
    }
    for (const span of fills) this.paint(span, this.words, 0, page);
  }

  /** Carries out the memory's fill of that number, at a cost that does not grow with its length. */
  fill(number: number): void {
    const span = this.fills[number];
    for (const page of this.touched) this.paint(span, this.words, 0, page);
    if (this.bank.present === undefined) return;
    const { seed, fills, pages } = this.background;
    const copies = new Map([...pages].map(([page, words]) => [page, words.slice()]));
    for (const [page, words] of copies) this.paint(span, words, page << this.pageBits, page);
    this.background = { seed, fills: [...fills.filter((other) => other !== span), span], pages: copies };
  }

  powerOn(seed: number): void {
    this.forget();
    this.background = { seed, fills: [], pages: new Map() };
    if (this.bank.present === undefined) this.touch(0);
  }

  snapshot(): void {
    if (this.bank.present === undefined) return;
    const pages = new Map(this.background.pages);
    for (const page of this.touched) pages.set(page, this.words.slice(page << PAGE_BITS, (page + 1) << PAGE_BITS));
    this.saved = { ...this.background, pages };
  }

  restore(): void {
    if (this.bank.present === undefined) return;
    this.forget();
    this.background = this.saved;
  }

  private forget(): void {
    for (let page = this.touched.pop(); page !== undefined; page = this.touched.pop()) this.present[page] = 0;
  }

  private scramble(seed: number, start: number, end: number): void {
    const mask = lowBits(this.bank.width);
    for (let address = start; address < end; address++)
      this.words[address] = unknownWord(seed, this.hash, address) & mask;
  }

  /** Writes the part of `span` that lies in `page` to `target`, whose first word has the address `base`. */
  private paint({ from, to, value }: Span, target: Uint32Array, base: number, page: number): void {
    const start = Math.max(from, page << this.pageBits);
    const end = Math.min(to + 1, (page + 1) << this.pageBits);
    if (start < end) target.fill(value, start - base, end - base);
  }
}
