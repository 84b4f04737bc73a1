/** Puts constants into registers with whatever instructions a design has. */

import { TRUE } from '../core/model/build.js';
import { fieldOf } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { fill, probe, type Shape, Shapes } from './shape.js';

const HELD = 0x12340000;
const IMMEDIATE = 0x8421;

export class Constants {
  /** Like `lui`, `ori`, `addiu` and `addu`. */
  private readonly high?: Shape;
  private readonly low?: Shape;
  private readonly offset?: Shape;
  private readonly sum?: Shape;
  readonly words = new Int32Array(2);
  readonly shapes: Shape[] = [];

  constructor(shapes: readonly Shape[]) {
    const plain = shapes.filter(({ destination, jumps, instruction: { effects } }) => {
      return destination && !jumps && !effects.load && effects.register?.enable === TRUE;
    });
    const giving = (sources: number, result: number): Shape | undefined =>
      plain.find((shape) => {
        const { register } = shape.instruction.effects;
        const fits = shape.sources.length === sources && shape.immediates.every(({ field }) => field.width === 16);
        return fits && register && probe(register.value, fill(shape, 1, 1, IMMEDIATE), HELD) === result;
      });
    this.high = giving(0, IMMEDIATE << 16);
    this.low = giving(1, HELD | IMMEDIATE);
    this.offset = giving(1, HELD + IMMEDIATE - 0x10000);
    this.sum = giving(2, HELD * 2);
  }

  /** Whether `word` does nothing but load a constant, in the way that `load` would. */
  isLoad(shape: Shape, word: number): boolean {
    const loads = shape === this.high || shape === this.low || shape === this.offset;
    return loads && shape.sources.every((field) => fieldOf(word, field) === 0);
  }

  /** One or two words that leave `value` in `register`, if that few can. */
  loadShort(register: number, value: number): number[] | undefined {
    const count = this.plan(register, value | 0);
    return count > 0 ? [...this.words.subarray(0, count)].map((word) => word >>> 0) : undefined;
  }

  /** `loadShort` without allocating: it leaves the answer in `words` and `shapes`, and returns its length. */
  plan(register: number, value: number): number {
    const { high, low, offset } = this;
    if (low && value >> 16 === 0) return this.step(0, low, register, value);
    if (offset && (value << 16) >> 16 === value) return this.step(0, offset, register, value);
    if (!high) return 0;
    this.step(0, high, register, (low ? value : value + 0x8000) >> 16);
    const rest = low ?? offset;
    if ((value & 0xffff) === 0) return 1;
    return rest ? this.step(1, rest, register, value) : 0;
  }

  /** Words that leave `value` in `register` and change nothing else. */
  load(register: number, value: number): number[] | undefined {
    const short = this.loadShort(register, value);
    const adder = this.low ?? this.offset;
    if (short || !adder || !this.sum) return short;
    // With no way to set the high half at once, build the top bits, double them 15 times and add the rest.
    const doubling = Array<number>(15).fill(fill(this.sum, register, register, 0));
    const top = this.load(register, value >>> 15);
    return top && [...top, ...doubling, fill(adder, register, register, value & 0x7fff)];
  }

  private step(index: number, shape: Shape, register: number, immediate: number): number {
    this.shapes[index] = shape;
    this.words[index] = fill(shape, register, index === 0 ? 0 : register, immediate);
    return index + 1;
  }
}

const known = new WeakMap<Isa, Constants>();

export function loadConstant(isa: Isa, register: number, value: number): number[] | undefined {
  const constants = known.get(isa) ?? new Constants(new Shapes(isa).all);
  known.set(isa, constants);
  return constants.load(register, value);
}
