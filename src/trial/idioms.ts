/** Short sequences that set and show a CPU's state, made from whatever instructions it has. */

import { read, TRUE, variable } from '../core/model/build.js';
import { fieldTerm } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { loadConstant } from './constants.js';
import { fill, type Shape } from './shape.js';
import { Sketch, shapesOf } from './sketch.js';

/** A general register by number, a word by its number in data memory, or a register such as HI. */
export type Location = { array: 'GPR' | 'MEM'; index: number } | { state: string };

/** The register that the sequences overwrite, besides `$2` for a far address. */
const VALUE = 1;

/** All the parts in a row, unless one cannot be made. */
function join(...parts: (number[] | undefined)[]): number[] | undefined {
  return parts.includes(undefined) ? undefined : (parts as number[][]).flat();
}

export class Idioms {
  readonly shapes: Shape[];

  constructor(readonly isa: Isa) {
    this.shapes = shapesOf(isa).all;
  }

  /** The instruction that copies this register of `Isa.state` to a general one, as `mfhi` does. */
  readerOf(state: string): Shape | undefined {
    const contents = variable(state, 32);
    return this.shapes.find((shape) => shape.destination && shape.instruction.effects.register?.value === contents);
  }

  /** Gives `location` a value. Setting any but a general register overwrites `$1` and `$2`. */
  set(location: Location, value: number): number[] | undefined {
    const { isa, shapes } = this;
    if ('array' in location && location.array === 'GPR') return loadConstant(isa, location.index, value);
    const load = loadConstant(isa, VALUE, value);
    if ('array' in location) return join(load, this.access('store', VALUE, location.index));
    const writer = shapes.find(({ sources: [source], instruction }) => {
      return source && instruction.effects.state.get(location.state) === read('GPR', fieldTerm(source), 32);
    });
    return join(load, writer && [fill(writer, 0, VALUE)]);
  }

  /** Makes what `location` holds appear in the write streams. */
  show(location: Location): number[] | undefined {
    const stored = (register: number): number[] | undefined => this.access('store', register, 0);
    if ('state' in location) {
      const reader = this.readerOf(location.state);
      return reader && join([fill(reader, VALUE, 0)], stored(VALUE) ?? []);
    }
    const { array, index } = location;
    if (array === 'MEM') return join(this.access('load', VALUE, index), stored(VALUE) ?? []);
    // The store and the copy read the register file through different ports.
    const copy = this.shapes.find((shape) => isPlain(shape) && shape.sources.length === 1);
    return [...(stored(index) ?? []), ...(copy ? [fill(copy, VALUE, index)] : [])];
  }

  /** Loads or stores a whole word of data memory. */
  access(kind: 'load' | 'store', register: number, index: number): number[] | undefined {
    const sketch = new Sketch(this.isa);
    return sketch[kind](register, index).program && sketch.words;
  }

  /** A jump that stands at `slot`, with its delay slot. */
  jump(slot: number, target: number): number[] | undefined {
    const sketch = new Sketch(this.isa).idle(slot).jump(target);
    return sketch.program && sketch.words.slice(slot);
  }

  /** One word that makes a write of its own for each `number`, in the stream that is asked for. */
  mark(number: number, stream: 'registers' | 'memory'): number | undefined {
    const words = stream === 'registers' ? loadConstant(this.isa, 30, 0x100 + number) : this.access('store', 0, number);
    return words?.length === 1 ? words[0] : undefined;
  }
}

/** It computes a register from registers and numbers, and does nothing else. */
function isPlain({ destination, jumps, instruction: { effects } }: Shape): boolean {
  return destination !== undefined && !jumps && !effects.load && effects.register?.enable === TRUE;
}
