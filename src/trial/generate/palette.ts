import { GENERAL_REGISTERS } from '../../isa/spec/isa.js';
import type { Region } from '../../isa/spec/parts.js';
import type { Random } from '../random.js';
import { immediatesOf, WORDS } from './blend.js';

const POOL_SIZES = [2, 3, 3, 4, 4, 5, 8, 31];

/** The few registers and addresses that one program keeps coming back to, and the values that it draws. */
export class Palette {
  /** The pool over and over, so that five random bits choose from it. */
  readonly registers = new Int32Array(32);
  /** All ones if register 0 is not to be written. */
  readonly sparesZero: number;
  private readonly places = new Int32Array(4);
  /** For each register: itself, or another if it is to be avoided. */
  private readonly usable: Int32Array;

  constructor(
    private readonly random: Random,
    private readonly data: Region,
    avoided: readonly number[] = [],
  ) {
    this.sparesZero = avoided.includes(0) ? -1 : 0;
    const left = GENERAL_REGISTERS.filter((register) => !avoided.includes(register));
    this.usable = Int32Array.from(this.registers, (_, i) => (avoided.includes(i) ? (left[i % left.length] ?? i) : i));
  }

  /** Starts a new program. */
  renew(): void {
    const { random, registers, places, data } = this;
    const poolSize = POOL_SIZES[random.below(POOL_SIZES.length)];
    for (let i = 0; i < poolSize; i++) {
      // Numbers that differ in one bit test the comparators of bypasses and the register file's decoders.
      const neighbour = i > 0 && random.oneIn(2) ? registers[i - 1] ^ (1 << random.below(5)) : 0;
      registers[i] = this.usable[neighbour || (random.oneIn(8) ? 31 : 1 + random.below(31))];
    }
    for (let i = poolSize; i < registers.length; i++) registers[i] = registers[i - poolSize];
    places[0] = random.oneIn(4) ? (random.oneIn(2) ? 0 : data.words - 1) : random.below(data.words);
    const addressBits = 32 - Math.clz32(data.words - 1);
    for (let i = 1; i < places.length; i++) {
      const neighbour = places[0] ^ (1 << random.below(addressBits));
      places[i] = neighbour < data.words ? neighbour : random.below(data.words);
    }
  }

  register(): number {
    return this.registers[this.random.bits() & 31];
  }

  /** From outside the pool, most likely. */
  anyRegister(): number {
    return this.usable[1 + this.random.below(31)];
  }

  /** An address for an access of `bytes` bytes. */
  address(bytes: number): number {
    const { random, data } = this;
    const bits = random.bits();
    const word = bits >>> 28 === 0 ? random.below(data.words) : this.places[(bits >> 2) & (bits >> 4) & 3];
    return (data.base + word * 4 + (bits & 3 & -bytes)) | 0;
  }

  word(): number {
    return WORDS.value(this.random.bits(), this.random.bits());
  }

  /** A value for a field. The caller cuts it to `width` bits. */
  immediate(width: number): number {
    return immediatesOf(width).value(this.random.bits(), this.random.bits());
  }
}
