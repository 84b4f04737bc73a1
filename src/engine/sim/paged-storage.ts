import type { Memory } from '../../core/model/model.js';
import { type Bank, PAGE_BITS, type Paging } from './layout.js';
import { type Span, Storage } from './storage.js';
import { unknownWord } from './unknowns.js';

const PAGE_WORDS = 1 << PAGE_BITS;

/**
 * A large bank. Until a page is written, its words exist only as a recipe: unknown words, under the initial values,
 * under the fills so far. So power-on and fills cost as much as the pages in use, whatever the memory's size.
 */
export class PagedStorage extends Storage {
  private readonly present: Uint8Array;
  private readonly formula: Int32Array;
  private readonly touched: number[] = [];
  /** The fills since power-on, the latest last. */
  private applied: Span[] = [];
  /** An unknown word is `base + step * address`. */
  private base = 0;
  private step = 0;

  constructor(bank: Bank, paging: Paging, heap: ArrayBuffer, memory: Memory) {
    super(bank, heap, memory);
    this.present = new Uint8Array(heap, paging.present, bank.words >> PAGE_BITS);
    this.formula = new Int32Array(heap, paging.formula, 4);
  }

  get view(): Uint32Array {
    throw new RangeError('a paged memory has no view');
  }

  powerOn(unknowns: number): void {
    for (let page = this.touched.pop(); page !== undefined; page = this.touched.pop()) this.present[page] = 0;
    this.applied = [];
    this.base = unknownWord(unknowns, this.hash);
    this.step = unknowns === 0 || unknowns === 1 ? 0 : unknownWord(unknowns, ~this.hash) | 1;
    const top = this.initial.at(-1);
    if (top) this.publish(top.from, top.to, top.value, 0);
    else this.publish(0, this.words.length - 1, this.base, this.step);
  }

  fill(number: number): void {
    const span = this.fills[number];
    for (const page of this.touched) this.paint(span, page << PAGE_BITS);
    this.applied = this.applied.filter((other) => other !== span);
    this.applied.push(span);
    this.publish(span.from, span.to, span.value, 0);
  }

  touch(address: number): number {
    const page = address >> PAGE_BITS;
    const start = page << PAGE_BITS;
    const end = start + PAGE_WORDS;
    if (this.present[page]) return end;
    this.present[page] = 1;
    this.touched.push(page);
    const { words, formula, mask } = this;
    const covered = formula[0] <= start && end <= formula[0] + formula[1];
    const base = covered ? formula[2] : this.base;
    const step = covered ? formula[3] : this.step;
    for (let i = start; i < end; i++) words[i] = (base + Math.imul(step, i)) & mask;
    if (covered) return end;
    for (const span of this.initial) this.paint(span, start);
    for (const span of this.applied) this.paint(span, start);
    return end;
  }

  /** Tells compiled code the topmost layer. A CPU reads its data memory at a wild address in most cycles. */
  private publish(from: number, to: number, base: number, step: number): void {
    this.formula[0] = from;
    this.formula[1] = to + 1 - from;
    this.formula[2] = base;
    this.formula[3] = step;
  }

  /** Writes the part of a span that lies in the page at `start`. */
  private paint({ from, to, value }: Span, start: number): void {
    const last = Math.min(to, start + PAGE_WORDS - 1);
    for (let i = Math.max(from, start); i <= last; i++) this.words[i] = value;
  }
}
