import type { LogPlace } from './layout.js';

/** Records that compiled code appends. A long run outgrows the buffer in the heap, and moves to one that grows. */
export class Log {
  private readonly cursor: Uint32Array;
  private readonly buffer: Uint32Array;
  private spill = new Uint32Array(0);
  /** How many numbers of `spill` come before those of `buffer`. */
  private spilled = 0;

  constructor(
    private readonly place: LogPlace,
    heap: ArrayBuffer,
  ) {
    this.cursor = new Uint32Array(heap, place.cursor, 1);
    this.buffer = new Uint32Array(heap, place.address, place.size * place.capacity);
    this.clear();
  }

  get count(): number {
    return (this.spilled + this.buffered) / this.place.size;
  }

  /** The numbers of all records, one record after another. Ask again after running on. */
  get entries(): Uint32Array {
    if (this.spilled === 0) return this.buffer;
    this.flush();
    return this.spill;
  }

  clear(): void {
    this.spilled = 0;
    this.cursor[0] = this.place.address;
  }

  /** Leaves half of the buffer free, which is enough for one burst. */
  makeRoom(): void {
    if (2 * this.buffered > this.buffer.length) this.flush();
  }

  private get buffered(): number {
    return (this.cursor[0] - this.place.address) >> 2;
  }

  private flush(): void {
    const total = this.spilled + this.buffered;
    if (total > this.spill.length) {
      const larger = new Uint32Array(2 * total);
      larger.set(this.spill.subarray(0, this.spilled));
      this.spill = larger;
    }
    this.spill.set(this.buffer.subarray(0, this.buffered), this.spilled);
    this.spilled = total;
    this.cursor[0] = this.place.address;
  }
}
