import type { Golden } from '../../engine/golden/golden.js';
import { fieldOf } from '../../isa/spec/encoding.js';
import { missingRegisters } from '../../isa/spec/isa.js';
import { Random } from '../random.js';
import type { Shape, Shapes } from '../shape.js';
import type { Avoidance, AvoidedDependence } from './avoidance.js';
import { Layout } from './layout.js';
import { Palette } from './palette.js';
import { type Slots, slotsOf } from './slots.js';

/** How many instructions back a dependence can still be a hazard in five stages. */
export const HAZARD_REACH = 3;

/**
 * A program in the making. Each instruction runs on the golden model as it is placed, so the next can be chosen
 * knowing every value, and one that would be unpredictable is never placed.
 */
export class Draft {
  readonly random = new Random();
  readonly palette: Palette;
  readonly layout: Layout;
  /** By instruction number. */
  readonly slots: Slots[];
  /** Where the next instruction will be fetched. */
  slot = 0;
  steps = 0;
  /** The last address loaded from or stored to. */
  lastAddress = 0;
  /** Whether the last word that was given an address does reach it. */
  reached = true;
  /** The register that was last loaded to serve as a base. */
  pointer = 0;
  private readonly written = new Int32Array(HAZARD_REACH + 1);
  private readonly writers = new Int32Array(HAZARD_REACH + 1);
  private readonly base: number;
  private readonly avoided: AvoidedDependence[];

  constructor(
    readonly shapes: Shapes,
    readonly golden: Golden,
    capacity: number,
    { dependences = [], registers = [] }: Avoidance,
  ) {
    this.avoided = dependences;
    this.palette = new Palette(this.random, shapes.isa.data, [...registers, ...missingRegisters(shapes.isa)]);
    this.layout = new Layout(capacity, shapes.isa.idle);
    this.slots = shapes.all.map(slotsOf);
    this.base = shapes.isa.text.base;
  }

  /** Starts an empty program. The caller starts the golden model. */
  begin(seed: number): void {
    this.random.reseed(seed);
    this.palette.renew();
    this.layout.clear();
    this.written.fill(0);
    this.slot = 0;
    this.steps = 0;
    this.pointer = 0;
    this.lastAddress = this.shapes.isa.data.base;
  }

  value(register: number): number {
    return this.golden.registers[register] | 0;
  }

  /** The register written `distance` instructions ago, or 0. */
  recent(distance: number): number {
    return this.written[(this.steps - distance) & HAZARD_REACH];
  }

  addressOf(slot: number): number {
    return (this.base + slot * 4) | 0;
  }

  /** The slot at `address`, or -1 if there is none. */
  slotAt(address: number): number {
    const offset = (address - this.base) >>> 0;
    return (offset & 3) === 0 && offset >>> 2 <= this.layout.capacity ? offset >>> 2 : -1;
  }

  /** Puts `word` at the current slot and runs it. False, with nothing changed, if it may not run now. */
  place(shape: Shape, word: number): boolean {
    if (this.avoided.length > 0 && this.isAvoided(shape, word)) return false;
    if (!this.golden.execute(shape.number, word)) return false;
    const { destination } = this.slots[shape.number];
    this.layout.put(this.slot, word);
    this.written[this.steps & HAZARD_REACH] = ((word & destination.mask) >>> destination.low) | shape.link;
    this.writers[this.steps & HAZARD_REACH] = shape.number;
    this.steps++;
    this.slot = this.slotAt(this.golden.pc);
    return true;
  }

  placeWord(word: number): boolean {
    const shape = this.shapes.of(word);
    return shape !== undefined && this.place(shape, word);
  }

  private isAvoided(shape: Shape, word: number): boolean {
    return this.avoided.some(({ producers, consumers, field, distance }) => {
      const source = shape.sources.find(({ name }) => name === field);
      const register = source ? fieldOf(word, source) : 0;
      if (register === 0 || !consumers.includes(shape.instruction.name)) return false;
      for (let back = 1; back <= distance; back++) {
        const writer = this.shapes.all[this.writers[(this.steps - back) & HAZARD_REACH]];
        if (this.recent(back) === register && producers.includes(writer.instruction.name)) return true;
      }
      return false;
    });
  }
}
