/** Where a model's state lives in the simulator's heap. All addresses are in bytes. */
import { reject } from '../../core/input/diagnostic.js';
import type { Model } from '../../core/model/model.js';

/** Memories up to this size are set up whole at power-on; larger ones are filled in a page at a time, when first touched. */
const FLAT_ADDRESS_BITS = 13;
const MAX_ADDRESS_BITS = 24;
const MAX_HEAP_BYTES = 2 ** 31;
const CACHE_LINE = 64;
export const PAGE_BITS = 6;
/** Compiled code runs at most this many cycles at a time, which bounds what it can add to a log. */
export const BURST = 4096;

/** An input or register, as 32-bit limbs with the lowest first. */
export interface Cell {
  address: number;
  width: number;
  /** Whether compiled code looks at it. */
  used?: boolean;
}

/** One 32-bit limb of every word of a memory. */
export interface Bank {
  /** Its place in `Layout.banks`. */
  index: number;
  memory: string;
  limb: number;
  width: number;
  words: number;
  address: number;
  paging?: Paging;
}

export interface Paging {
  /** A byte for each page, which says whether it is filled in. */
  present: number;
  /** Four numbers, `from`, `count`, `base` and `step`: in that range, an absent word is `base + step * address`. */
  formula: number;
}

interface LogShape {
  /** The numbers in one record. */
  size: number;
  /** The most records that one cycle adds. */
  ports: number;
}

export interface LogPlace extends LogShape {
  /** Holds the address of the next record. */
  cursor: number;
  address: number;
  capacity: number;
}

export class Layout {
  readonly cells = new Map<string, Cell>();
  readonly banks: Bank[] = [];
  readonly logs: LogPlace[];
  /** Cells fill the heap up to here. */
  readonly cellBytes: number;
  /** Tables that compiled code only reads. */
  readonly tables: { address: number; values: number[] }[] = [];
  bytes = 0;

  constructor(model: Model, logs: LogShape[]) {
    for (const [name, { width }] of [...model.inputs, ...model.registers]) {
      this.cells.set(name, { address: this.allocate(width / 8), width });
    }
    this.cellBytes = this.bytes;
    this.addBanks(model);
    this.logs = logs.map(({ size, ports }) => {
      const capacity = 2 * BURST * ports;
      return { size, ports, capacity, cursor: this.allocate(4), address: this.allocate(4 * size * (capacity + 1)) };
    });
  }

  allocate(bytes: number, alignment = 4): number {
    const address = alignment * Math.ceil(this.bytes / alignment);
    this.bytes = address + 4 * Math.ceil(bytes / 4);
    return address;
  }

  addTable(values: number[]): number {
    const address = this.allocate(4 * values.length);
    this.tables.push({ address, values });
    return address;
  }

  cell(name: string): Cell {
    const cell = this.cells.get(name);
    if (!cell) throw new RangeError(`the model has no input or register named ${name}`);
    return cell;
  }

  banksOf(memory: string): Bank[] {
    const banks = this.banks.filter((bank) => bank.memory === memory);
    if (banks.length === 0) throw new RangeError(`the model has no memory named ${memory}`);
    return banks;
  }

  private addBanks(model: Model): void {
    for (const [memory, { addressWidth, width, at }] of model.memories) {
      const words = 2 ** addressWidth;
      if (addressWidth > MAX_ADDRESS_BITS || this.bytes + 4 * words * Math.ceil(width / 32) > MAX_HEAP_BYTES) {
        const remedy = `use at most ${MAX_ADDRESS_BITS} address bits, and 2 GB for all memories together`;
        reject(at, `memory ${memory}, with ${words} words, is too large to simulate`, remedy);
      }
      for (let limb = 0; 32 * limb < width; limb++) {
        const place = { index: this.banks.length, memory, limb, words, address: this.allocate(4 * words, CACHE_LINE) };
        const paging =
          addressWidth > FLAT_ADDRESS_BITS
            ? { present: this.allocate(words >> PAGE_BITS), formula: this.allocate(16) }
            : undefined;
        this.banks.push({ ...place, paging, width: Math.min(32, width - 32 * limb) });
      }
    }
  }
}
