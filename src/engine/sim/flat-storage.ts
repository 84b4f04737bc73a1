import type { Memory } from '../../core/model/model.js';
import type { Bank } from './layout.js';
import { Storage } from './storage.js';
import { unknownWord } from './unknowns.js';

/** Unknown words start at one of this many places in the noise. */
const NOISE_SHIFTS = 256;

/** A small bank. All is done by copying prepared words, which is many times faster than `Uint32Array.fill`. */
export class FlatStorage extends Storage {
  /** The contents at power-on, with zeros for unknown words. */
  private readonly pristine: Uint32Array;
  private readonly filled = this.fills.map(({ from, to, value }) => new Uint32Array(to + 1 - from).fill(value));
  private readonly ones = new Uint32Array(this.words.length).fill(this.mask);
  private noise?: Uint32Array;
  /** The ranges that have no initial value, each with its first address and the one after its last. */
  private readonly gaps: { start: number; end: number }[] = [];
  /** Whether only `load` changes it, as with a ROM. Then the words from `loadedTo` on are still pristine. */
  private isRom: boolean;
  private loadedTo = 0;

  constructor(bank: Bank, heap: ArrayBuffer, memory: Memory) {
    super(bank, heap, memory);
    for (const { from, to, value } of this.initial) this.words.fill(value, from, to + 1);
    this.pristine = this.words.slice();
    let start = 0;
    for (const { from, to } of this.initial.toSorted((a, b) => a.from - b.from)) {
      if (from > start) this.gaps.push({ start, end: from });
      start = Math.max(start, to + 1);
    }
    if (start < bank.words) this.gaps.push({ start, end: bank.words });
    this.isRom = memory.writes.length === 0 && this.gaps.length === 0;
  }

  get view(): Uint32Array {
    this.isRom = false;
    return this.words;
  }

  override load(offset: number, words: ArrayLike<number>): void {
    const fits = offset >= 0 && offset + words.length <= this.words.length;
    if (fits && this.mask === -1) this.words.set(words, offset);
    else super.load(offset, words);
    this.loadedTo = Math.max(this.loadedTo, fits ? offset + words.length : this.words.length);
  }

  powerOn(unknowns: number): void {
    const { words, pristine } = this;
    if (this.isRom) words.set(pristine.subarray(0, this.loadedTo));
    else if (unknowns === 0 || this.initial.length > 0) words.set(pristine);
    this.loadedTo = 0;
    if (unknowns === 0) return;
    for (const { start, end } of this.gaps) {
      const shift = unknowns === 1 ? 0 : unknownWord(unknowns, this.hash) & (NOISE_SHIFTS - 1);
      words.set((unknowns === 1 ? this.ones : this.makeNoise()).subarray(shift + start, shift + end), start);
    }
  }

  fill(number: number): void {
    this.words.set(this.filled[number], this.fills[number].from);
  }

  touch(): number {
    return this.words.length;
  }

  private makeNoise(): Uint32Array {
    const length = this.words.length + NOISE_SHIFTS;
    this.noise ??= new Uint32Array(length).map((_, i) => unknownWord(2 + i, this.hash) & this.mask);
    return this.noise;
  }
}
