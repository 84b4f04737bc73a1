/** Writes small programs, such as probes, for any instruction set and with no instruction's name. */
import type { Program } from '../core/model/execution.js';
import { signExtended, withField } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { type Constants, constantsOf } from './constants.js';
import { alwaysJumps, canReach, delayWords, fill, type Shape, Shapes, withTarget } from './shape.js';

/** The data words before this one are left to the program's own loads and stores. */
const POOL = 4;
/** Probes keep within so many bytes of the start of data. */
const NEAR = 0x80;

const known = new WeakMap<Isa, Shapes>();

export function shapesOf(isa: Isa): Shapes {
  if (!known.has(isa)) known.set(isa, new Shapes(isa));
  return known.get(isa) as Shapes;
}

/** Each step adds words. If the instructions of `isa` cannot do one of them, there is no `program`. */
export class Sketch {
  readonly words: number[] = [];
  private readonly data: number[] = [];
  private readonly shapes: Shape[];
  private readonly constants: Constants;
  private isPossible = true;
  /** The register that holds the address of data. */
  private origin?: number;

  constructor(readonly isa: Isa) {
    this.shapes = shapesOf(isa).all;
    this.constants = constantsOf(isa);
  }

  /** It has `data` only if the CPU has no instruction with which to make a constant. */
  get program(): Program | undefined {
    const data = Array.from(this.data, (word) => word ?? 0);
    return this.isPossible ? { words: this.words, ...(data.length > 0 && { data }) } : undefined;
  }

  /** Adds words as they are. */
  put(words: readonly number[] | undefined): this {
    if (words) this.words.push(...words);
    else this.isPossible = false;
    return this;
  }

  idle(count = 1): this {
    return this.put(Array<number>(count).fill(this.isa.idle));
  }

  /** Leaves `value` in `register`, and changes no other. */
  set(register: number, value: number): this {
    return this.put(this.loading(register, value));
  }

  /** The words that `set` would add. The data that they need is added now. */
  loading(register: number, value: number): number[] | undefined {
    const words = this.constants.load(register, value);
    const index = Math.max(this.data.length, POOL);
    if (words || index >= this.isa.data.words) return words;
    this.data[index] = value >>> 0;
    const loader = new Sketch(this.isa).load(register, index);
    return loader.program && loader.words;
  }

  /** Keeps the address of data in `register`, if no offset reaches so far, so that each later access is one word. */
  point(register: number): this {
    const { offset, unit = 1 } = this.wordAccess('store')?.address ?? {};
    const address = (this.isa.data.base / unit) | 0;
    if (!offset || signExtended(address + NEAR, offset.width) === address + NEAR) return this;
    this.origin = register;
    return this.put(this.constants.load(register, address));
  }

  /** Loads word `index` of data memory. */
  load(register: number, index = 0): this {
    return this.access('load', register, index, register);
  }

  /** Stores to word `index` of data memory. If no offset reaches so far, the address goes into `pointer`. */
  store(register: number, index = 0, pointer = register === 2 ? 1 : 2): this {
    return this.access('store', register, index, pointer);
  }

  /** Jumps to word `target` of the program, writing no register. It takes `jumpSize` words. */
  jump(target: number): this {
    const { isa } = this;
    const slot = this.words.length;
    const { label, instruction } =
      this.shapes.find((shape) => {
        return shape.label && alwaysJumps(shape) && shape.link === 0 && canReach(isa, shape.label, slot, target);
      }) ?? {};
    return this.put(
      label && instruction && [withTarget(isa, label, instruction.match, slot, target), ...delayWords(isa)],
    );
  }

  get jumpSize(): number {
    return this.isa.delaySlot ? 2 : 1;
  }

  private wordAccess(kind: 'load' | 'store'): Shape | undefined {
    return this.shapes.find(({ address, instruction }) => address?.bytes === 4 && instruction.effects[kind]);
  }

  private access(kind: 'load' | 'store', register: number, index: number, pointer: number): this {
    const shape = this.wordAccess(kind);
    if (!shape?.address) return this.put(undefined);
    const { base, offset, unit } = shape.address;
    const word = fill(shape, register, register);
    const address = ((this.isa.data.base + 4 * index) / unit) | 0;
    const distance = this.origin ? (4 * index) / unit : address;
    if (signExtended(distance, offset.width) === distance)
      return this.put([withField(withField(word, base, this.origin ?? 0), offset, distance)]);
    return this.put(this.constants.load(pointer, address)).put([withField(word, base, pointer)]);
  }
}
