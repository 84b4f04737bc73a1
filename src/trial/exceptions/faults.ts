/** Instructions that raise an exception, or only just fail to. */

import { TRUE } from '../../core/model/build.js';
import { withField } from '../../isa/spec/encoding.js';
import type { Shape } from '../shape.js';
import { COUNT, deviceAt } from './cp0.js';
import type { Script } from './script.js';

const SUM_EDGES = [0x7fffffff, 0x80000000, 0x7fff0000, 0x80010000, 0x40000000, 0xc0000000, -1, 1, 0];

/** A word to place, and the register that decides whether it raises, or 0. */
export interface Fault {
  word: number;
  operand: number;
}

export class Faults {
  private readonly always: Shape[];
  private readonly sums: Shape[];
  private readonly accesses: Shape[];
  /** The first and last words of each part of the memory map, and those on either side. */
  private readonly edges: number[];

  constructor(
    private readonly script: Script,
    private readonly reserved: readonly number[],
  ) {
    const { data, text, devices } = script.fuzzer.design.isa;
    const raising = script.shapes.filter(({ instruction }) => instruction.effects.exception);
    this.always = raising.filter(({ instruction }) => instruction.effects.exception?.when === TRUE);
    this.sums = raising.filter(({ address, sources }) => !address && sources.length > 0);
    this.accesses = raising.filter(({ address }) => address);
    const timers = devices.filter(({ kind }) => kind === 'timer');
    const outside = [data, ...devices].flatMap(({ base, words }) => [base - 4, base + 4 * words]);
    const lastWord = data.base + 4 * data.words - 4;
    this.edges = [...outside, lastWord, text.base, ...timers.map(({ base }) => base + COUNT)];
  }

  /** Sets up the operands of a fault, which the caller then places. */
  prepare(): Fault | undefined {
    const { script, always, sums, accesses, reserved } = this;
    const { random } = script;
    const roll = random.below(16);
    if (roll < 4) return sums.length > 0 ? this.overflow(random.pick(sums)) : undefined;
    if (roll < 12) return accesses.length > 0 ? this.badAccess(random.pick(accesses)) : undefined;
    if (roll < 14 && always.length > 0) return { word: random.pick(always).instruction.match, operand: 0 };
    return reserved.length > 0 ? { word: random.pick(reserved), operand: 0 } : undefined;
  }

  /** An address from which no instruction can be fetched. */
  badTarget(mayBeMisaligned: boolean): number {
    const { random } = this.script;
    const { text } = this.script.fuzzer.design.isa;
    const near = this.script.address(random.below(8));
    const roll = random.below(8);
    if (roll < 3 && mayBeMisaligned) return near + 1 + random.below(3);
    if (roll < 5) return near ^ (1 << (15 + random.below(17)));
    return random.pick([0, text.base - 4, text.base + 0x4000, (random.bits() | 0x8000) & ~3]);
  }

  private overflow(shape: Shape): Fault {
    const { script } = this;
    const { random } = script;
    let word = script.operands(shape);
    let operand = 0;
    for (const field of shape.sources) {
      operand = script.register();
      script.load(operand, random.oneIn(4) ? random.bits() : random.pick(SUM_EDGES));
      word = withField(word, field, operand);
    }
    return { word, operand };
  }

  private badAddress({ address }: Shape): number {
    const { random, draft } = this.script;
    const { devices } = draft.shapes.isa;
    const timers = devices.filter(({ kind }) => kind === 'timer');
    const roll = random.below(8);
    if (roll < 2) return draft.palette.address(4) + 1 + random.below(3);
    if (roll < 4) return random.pick(this.edges) + (random.oneIn(2) ? 0 : random.below(4));
    if (roll < 6)
      return (random.oneIn(2) ? random.pick(devices).base : draft.palette.address(4)) ^ (1 << (14 + random.below(18)));
    // Part of a word at a timer, or a whole one that is not aligned.
    if (roll === 6 && timers.length > 0)
      return random.pick(timers).base + (random.below(12) | (address?.bytes === 4 ? 1 : 0));
    return 0x80000000 + 4 * (random.below(8) - 4);
  }

  private badAccess(shape: Shape): Fault | undefined {
    const { script } = this;
    const { random } = script;
    const { base, offset, bytes } = shape.address as NonNullable<Shape['address']>;
    const address = this.badAddress(shape) | 0;
    // A whole word at a timer is no fault, unless it is stored to COUNT, and the generator takes any size.
    const device = deviceAt(script.draft.shapes.isa, address);
    const isCountStore = shape.instruction.effects.store && address === (device?.base ?? 0) + COUNT;
    if (device && (device.kind === 'external' || (bytes === 4 && address % 4 === 0 && !isCountStore))) return undefined;
    const direct = (address << 16) >> 16 === address && random.oneIn(2);
    const distance = direct ? address : (script.draft.palette.immediate(16) << 16) >> 16;
    const operand = direct ? 0 : script.register();
    if (!direct && !script.load(operand, address - distance)) return undefined;
    return { word: withField(withField(script.operands(shape), base, operand), offset, distance), operand };
  }
}
