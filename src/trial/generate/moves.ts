import { insert, signExtended } from '../../isa/spec/encoding.js';
import { linkUnit } from '../../isa/spec/lanes.js';
import type { Constants } from '../constants.js';
import { scramble } from '../random.js';
import type { Shape } from '../shape.js';
import { fill } from '../shape.js';
import type { Draft } from './draft.js';
import type { Jumps } from './jumps.js';
import { buildMenus, MENU_SIZE } from './menus.js';
import { passingOperands, randomOperands, withAddress } from './operands.js';

const POOL_WORDS = 16;

/** The short runs of instructions that programs are made of. A move may stop part way; what it placed stands. */
export class Moves {
  private readonly menus: Shape[][];
  private menu: Shape[];
  private readonly straight: Shape[];
  private readonly comparing: Shape[];
  private readonly branches: Shape[];
  private readonly indirect: Shape[];
  private readonly accesses: Record<'load' | 'store', Shape[]>;
  /** Those that make results visible, if registers cannot be watched. */
  private readonly stores: Shape[];
  /** For a CPU that can make no constant: the load that fetches one from the program's data. */
  private readonly fetcher?: Shape;

  constructor(
    private readonly draft: Draft,
    private readonly jumps: Jumps,
    private readonly constants: Constants,
    shapes: readonly Shape[],
    { storesOnly, preloads }: { storesOnly?: boolean; preloads?: boolean },
  ) {
    this.menus = buildMenus(shapes);
    this.menu = this.menus[0];
    this.straight = shapes.filter((shape) => !shape.jumps && shape.sources.length > 0);
    this.comparing = shapes.filter(
      ({ sources, address, via, label }) => !address && !via && sources.length >= (label ? 1 : 2),
    );
    this.branches = this.comparing.filter((shape) => shape.label);
    this.indirect = shapes.filter((shape) => shape.via);
    const having = (access: 'load' | 'store'): Shape[] =>
      shapes.filter((shape) => shape.address && shape.instruction.effects[access]);
    this.accesses = { load: having('load'), store: having('store') };
    this.stores = storesOnly ? this.accesses.store : [];
    if (preloads && !constants.load(1, 1))
      this.fetcher = this.accesses.load.find(({ address }) => address?.bytes === 4);
  }

  /** The data that the next program needs, if any. */
  data(): number[] | undefined {
    const { palette, shapes } = this.draft;
    return (
      this.fetcher && Array.from({ length: Math.min(POOL_WORDS, shapes.isa.data.words) }, () => palette.word() >>> 0)
    );
  }

  begin(): void {
    const { random, palette, shapes } = this.draft;
    this.menu = random.pick(this.menus);
    for (let count = random.below(4); count > 0; count--) this.load(palette.register(), palette.word());
    if (shapes.isa.startsZero.registers) return;
    // Registers that start unknown may not be read, which would leave few instructions to place.
    for (const register of new Set(palette.registers.subarray(0, 4)))
      this.load(register, this.constants.narrowed(palette.word()));
  }

  /** Places at least one instruction, if the draw allows. */
  make(): void {
    const { random, palette } = this.draft;
    const roll = random.below(32);
    if (roll < 4) this.load(palette.register(), palette.word());
    else if (roll === 4) this.compareNeighbours();
    else if (roll === 5) this.storeAndLoad();
    else if (roll < 16 && this.stores.length > 0) this.single(random.pick(this.stores));
    else {
      const shape = this.menu[random.below(MENU_SIZE)];
      if (!this.single(shape) && shape.via) this.jumpThroughPointer();
    }
  }

  /** Ends the program with a backward branch, which may or may not be taken. */
  loop(): void {
    if (this.branches.length > 0) this.jumps.loop(this.draft.random.pick(this.branches));
  }

  /** An instruction for a slot that should never run, and shows if it does. */
  filler(): number {
    const { random, palette } = this.draft;
    const { constants } = this;
    if (this.stores.length > 0) return random.pick(this.stores).instruction.match;
    const register = palette.register();
    const count =
      constants.plan(register, constants.narrowed(1 | (random.bits() & 0x7fff))) || constants.plan(register, 0);
    return count > 0 ? constants.words[0] : this.draft.shapes.isa.idle;
  }

  /** Whether a move can go on with one more instruction. */
  private isOpen(): boolean {
    const { slot, layout, golden } = this.draft;
    return slot >= 0 && !layout.isUsed(slot) && (golden.inDelaySlot || this.jumps.hasRoom(1));
  }

  private put(shape: Shape, word: number): boolean {
    if (!this.isOpen()) return false;
    if (shape.address && !this.draft.reached) return this.putWithPointer(shape, shape.address, word);
    return shape.jumps ? this.jumps.place(shape, word) : this.draft.place(shape, word);
  }

  /** Loads a base register first, for an address that none was near. */
  private putWithPointer(shape: Shape, { base, offset, unit }: NonNullable<Shape['address']>, word: number): boolean {
    const { draft } = this;
    const { random, lastAddress } = draft;
    // One that few instructions overwrite serves many accesses.
    draft.pointer = random.oneIn(2) ? draft.palette.register() : draft.palette.anyRegister();
    const aside = random.oneIn(2) ? 0 : signExtended(random.bits(), offset.width - 1);
    if (!this.load(draft.pointer, ((unit === 1 ? lastAddress : lastAddress >>> 2) + aside) | 0)) return false;
    let register = draft.pointer;
    if (random.oneIn(4) && this.handOn(register)) register = draft.recent(1);
    for (let gap = random.below(4) - 1; gap > 0; gap--) this.compute();
    const reaching = withAddress(draft, shape, insert(word, base, register), lastAddress);
    return draft.reached && this.isOpen() && draft.place(shape, reaching);
  }

  private single(shape: Shape): boolean {
    return this.put(shape, randomOperands(this.draft, shape));
  }

  private load(register: number, value: number): boolean {
    const { constants, draft, fetcher } = this;
    if (fetcher) {
      const address = draft.shapes.isa.data.base + 4 * (scramble(value) & (POOL_WORDS - 1));
      return this.isOpen() && draft.place(fetcher, withAddress(draft, fetcher, fill(fetcher, register, 0), address));
    }
    let count = constants.plan(register, value);
    // With nothing like `lui` a large value takes many words, so most are cut down.
    const long = count === 0 && draft.random.oneIn(8) && constants.load(register, value);
    if (long) return long.every((word) => this.isOpen() && draft.placeWord(word));
    count ||= constants.plan(register, constants.narrowed(value));
    for (let i = 0; i < count; i++)
      if (!this.isOpen() || !draft.place(constants.shapes[i], constants.words[i])) return false;
    return count > 0;
  }

  /** Two values that are equal, one bit apart or opposite, fed to one instruction: chance alone never draws them. */
  private compareNeighbours(): void {
    const { draft, comparing } = this;
    const { random, palette } = draft;
    const [first, second] = [random.oneIn(8) ? 0 : palette.register(), palette.register()];
    if (comparing.length === 0 || first === second) return;
    const value = draft.value(first);
    const roll = random.below(8);
    const neighbour = roll < 5 ? value ^ (1 << random.below(32)) : roll === 5 ? value : roll - 6 + ~value;
    if (!this.load(second, neighbour)) return;
    const shape = random.pick(comparing);
    const swap = shape.sources.length > 1 ? random.below(2) : 0;
    let word = insert(randomOperands(draft, shape), shape.sources[swap], second);
    if (shape.sources.length > 1) word = insert(word, shape.sources[1 - swap], first);
    this.put(shape, word);
  }

  /** Memory starts as zeros, so without this few loads of a short program would see a value worth extending. */
  private storeAndLoad(): void {
    const { draft, accesses } = this;
    const { random, palette } = draft;
    const register = palette.register();
    if (accesses.load.length === 0 || accesses.store.length === 0 || !this.load(register, palette.word())) return;
    const [store, load] = [random.pick(accesses.store), random.pick(accesses.load)];
    const address = palette.address(1);
    const at = (shape: Shape, word: number): number =>
      withAddress(draft, shape, word, address & -(shape.address?.bytes ?? 1));
    if (this.put(store, at(store, passingOperands(draft, store, register))))
      this.put(load, at(load, randomOperands(draft, load)));
  }

  /** Puts a code address in a register, perhaps hands it on through a unit or memory, and jumps through it. */
  private jumpThroughPointer(): void {
    const { draft, jumps } = this;
    const { random } = draft;
    const pointer = draft.palette.register();
    const address = draft.addressOf(jumps.pickTarget(random.below(7))) >>> 0;
    if (!this.load(pointer, (address / linkUnit(draft.shapes.isa)) | 0)) return;
    if (random.oneIn(2)) this.handOn(pointer);
    for (let gap = random.below(3); gap > 0; gap--) this.single(random.pick(this.menu));
    this.single(random.pick(this.indirect));
  }

  /** Tries to pass the value of `register` through a unit or memory. */
  private handOn(register: number): boolean {
    const { draft } = this;
    if (this.straight.length === 0) return false;
    const shape = draft.random.pick(this.straight);
    const isPlaced = this.put(shape, passingOperands(draft, shape, register));
    if (isPlaced && !shape.destination) this.fetchBack(shape);
    return isPlaced;
  }

  /** Places an instruction that neither jumps nor reaches memory, if the draw gives one. */
  private compute(): void {
    const shape = this.menu[this.draft.random.below(MENU_SIZE)];
    if (!shape.jumps && !shape.address) this.single(shape);
  }

  /** Reads back what `writer` put into memory or a special register. */
  private fetchBack(writer: Shape): void {
    const { draft } = this;
    for (let tries = 0; tries < 16; tries++) {
      const shape = draft.random.pick(this.menus[0]);
      const reads = writer.address ? shape.address : shape.sources.length + shape.immediates.length === 0;
      if (reads && shape.destination && this.put(shape, passingOperands(draft, shape, 0))) return;
    }
  }
}
