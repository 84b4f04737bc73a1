import type { Region } from '../../isa/isa.js';
import type { Random } from '../random.js';

const EDGE_WORDS = Int32Array.of(0, 1, -1, 2, -2, 0x7fffffff, 0x80000000, 0x80000001, 0x7fff, 0x8000, 0xffff, 0x10000);
const EDGE_BYTES = Int32Array.of(0, 1, 0x7f, 0x80, 0xff);
const POOL_SIZES = [2, 3, 3, 4, 4, 5, 8, 31];

/** The few registers and addresses that one program keeps coming back to, and the values that it draws. */
export class Palette {
  private readonly registers = new Int32Array(31);
  private poolSize = 0;
  private readonly places = new Int32Array(4);

  constructor(
    private readonly random: Random,
    private readonly data: Region,
  ) {}

  /** Starts a new program. */
  renew(): void {
    const { random, registers, places, data } = this;
    this.poolSize = random.pick(POOL_SIZES);
    for (let i = 0; i < this.poolSize; i++) {
      // Numbers that differ in one bit test the comparators of bypasses and the register file's decoders.
      const neighbour = i > 0 && random.oneIn(2) ? registers[i - 1] ^ (1 << random.below(5)) : 0;
      registers[i] = neighbour || (random.oneIn(8) ? 31 : 1 + random.below(31));
    }
    places[0] = random.oneIn(4) ? (random.oneIn(2) ? 0 : data.words - 1) : random.below(data.words);
    const addressBits = 32 - Math.clz32(data.words - 1);
    for (let i = 1; i < places.length; i++) {
      const neighbour = places[0] ^ (1 << random.below(addressBits));
      places[i] = neighbour < data.words ? neighbour : random.below(data.words);
    }
  }

  register(): number {
    return this.registers[this.random.below(this.poolSize)];
  }

  /** An address for an access of `bytes` bytes. */
  address(bytes: number): number {
    const { random, data } = this;
    const word = random.oneIn(16) ? random.below(data.words) : this.places[random.below(4) & random.below(4)];
    return (data.base + word * 4 + (random.below(4) & -bytes)) | 0;
  }

  word(): number {
    const { random } = this;
    switch (random.below(10)) {
      case 0:
      case 1:
        return random.pick(EDGE_WORDS);
      case 2:
        return (1 << random.below(32)) ^ -random.below(2);
      case 3:
        return random.below(64) - 16;
      case 4:
        return random.bits() >> random.below(32);
      case 5:
        return (this.halfword() << 16) | this.halfword();
      default:
        return random.bits();
    }
  }

  /** A value for a field. The caller cuts it to `width` bits. */
  immediate(width: number): number {
    const { random } = this;
    const sign = 1 << (width - 1);
    switch (random.below(12)) {
      case 0:
        return 0;
      case 1:
        return -1;
      case 2:
        return sign - random.below(2);
      case 3:
        return 1 << random.below(width);
      case 4:
        return random.below(9) - 4;
      default:
        return random.bits();
    }
  }

  private halfword(): number {
    return (this.random.pick(EDGE_BYTES) << 8) | this.random.pick(EDGE_BYTES);
  }
}
