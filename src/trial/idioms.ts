/** Short sequences that set and show a CPU's state, made from whatever instructions it has. */

import { read, TRUE, variable } from '../core/model/build.js';
import { fieldTerm, withField } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { loadConstant } from './constants.js';
import { fill, probe, type Shape, Shapes, withTarget } from './shape.js';

/** A general register by number, a word by its number in data memory, or a register such as HI. */
export type Location = { array: 'GPR' | 'MEM'; index: number } | { state: string };

/** The registers that the sequences overwrite. */
const [VALUE, ADDRESS] = [1, 2];

/** All the parts in a row, unless one cannot be made. */
function join(...parts: (number[] | undefined)[]): number[] | undefined {
  return parts.includes(undefined) ? undefined : (parts as number[][]).flat();
}

export class Idioms {
  readonly shapes: Shape[];

  constructor(readonly isa: Isa) {
    this.shapes = new Shapes(isa).all;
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
    const shape = this.shapes.find(({ address, instruction }) => address?.bytes === 4 && instruction.effects[kind]);
    if (!shape?.address) return undefined;
    const { base, offset } = shape.address;
    const word = fill(shape, register, register);
    const address = this.isa.data.base + 4 * index;
    if (address < 2 ** (offset.width - 1)) return [withField(withField(word, base, 0), offset, address)];
    const pointer = register === ADDRESS ? VALUE : ADDRESS;
    return join(loadConstant(this.isa, pointer, address), [withField(word, base, pointer)]);
  }

  /** A jump that stands at `slot`, with its delay slot. */
  jump(slot: number, target: number): number[] | undefined {
    const jumps = this.shapes.filter(({ label, instruction: { effects, match } }) => {
      return label && effects.jump && !effects.register && probe(effects.jump.taken, match, 0) === 1;
    });
    const [{ label, instruction } = {}] = jumps;
    if (!label || !instruction) return undefined;
    return [withTarget(this.isa, label, instruction.match, slot, target), ...(this.isa.delaySlot ? [0] : [])];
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
