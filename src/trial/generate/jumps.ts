import { insert } from '../../isa/spec/encoding.js';
import { linkUnit } from '../../isa/spec/lanes.js';
import type { Field, Operand } from '../../isa/spec/parts.js';
import { alwaysJumps, canReach, type Shape, withTarget } from '../shape.js';
import type { Draft } from './draft.js';
import { fitsSigned, randomOperands } from './operands.js';

/** Chooses where jumps go, so that control always comes to a free slot from which it can go on. */
export class Jumps {
  /** The slots that a jump takes, with its delay slot. */
  readonly size: number;
  /** Those that jump to their label when all their registers are `$0`. They lead out of holes. */
  private readonly exits: Shape[];
  /** The slot and the target of each jump to a label in this program. */
  private readonly placed: number[] = [];

  constructor(
    private readonly draft: Draft,
    shapes: readonly Shape[],
    private readonly mayBeOdd: boolean,
  ) {
    this.size = draft.shapes.isa.delaySlot ? 2 : 1;
    this.exits = shapes.filter(alwaysJumps);
  }

  begin(): void {
    this.placed.length = 0;
  }

  /** Whether `count` more slots can be filled here and still leave room for the way out of a hole. */
  hasRoom(count: number): boolean {
    const { slot, layout } = this.draft;
    return slot >= layout.frontier ? slot + count <= layout.capacity : layout.room(slot) >= count + this.size;
  }

  /** Whether a jump placed now may go to `target`. */
  canLand(target: number): boolean {
    const { slot, layout } = this.draft;
    if (target < 0 || (target + this.size > slot && target < slot + this.size)) return false;
    if (target >= layout.frontier) return target <= layout.capacity;
    return this.exits.length > 0 && layout.room(target) >= this.size;
  }

  /** A slot a little past everything placed so far and `margin` more. */
  ahead(margin: number): number {
    const { slot, layout, random } = this.draft;
    const skip = random.oneIn(4) ? random.below(10) : 1 + random.below(2);
    return Math.min(Math.max(layout.frontier, slot + this.size) + margin + skip, layout.capacity);
  }

  /** Anywhere in the rest of the ROM, so that the high bits of PC and of offsets are used. */
  far(): number {
    const { layout, random } = this.draft;
    const near = this.ahead(0);
    return near + (random.below(layout.capacity - near + 1) >> (random.oneIn(2) ? 0 : random.below(8)));
  }

  pickTarget(margin: number): number {
    const { layout, random } = this.draft;
    const hole = random.oneIn(2) ? layout.pickHole(random) : -1;
    if (this.canLand(hole)) return hole;
    return random.oneIn(64) ? this.far() : this.ahead(margin);
  }

  /** Places a jump whose other operands are those of `word`. */
  place(shape: Shape, word: number): boolean {
    const { draft } = this;
    if (!this.hasRoom(this.size)) return false;
    if (shape.via) return this.throughRegister(shape, shape.via, word);
    // A call leaves room behind it for the return.
    const margin = shape.link || shape.destination ? this.size + draft.random.below(4) : 0;
    return shape.label ? this.toLabel(shape, word, this.pickTarget(margin)) : draft.place(shape, word);
  }

  /** Jumps back to the frontier. */
  leaveHole(): boolean {
    const { random, layout, slot } = this.draft;
    if (this.exits.length === 0 || layout.room(slot) < this.size) return false;
    const shape = random.pick(this.exits);
    return this.toLabel(shape, shape.instruction.match, this.ahead(0));
  }

  /** Branches back into code that has run. The generator cuts the branch off again if the loop does not end. */
  loop(shape: Shape): boolean {
    const { draft } = this;
    const target = draft.slot - 1 - draft.random.below(6);
    if (!shape.label || target < 0 || !this.hasRoom(this.size)) return false;
    return this.toLabel(shape, randomOperands(draft, shape), target);
  }

  /** Points labels that lie past the `end` of the program at the end. Those jumps were not taken. */
  closeAt(end: number): void {
    const { shapes, layout } = this.draft;
    for (let i = 0; i < this.placed.length; i += 2) {
      if (this.placed[i + 1] <= end) continue;
      const slot = this.placed[i];
      const word = layout.words[slot];
      layout.words[slot] = withTarget(shapes.isa, shapes.of(word)?.label as Operand, word, slot, end);
    }
  }

  private toLabel(shape: Shape, word: number, target: number): boolean {
    const { draft } = this;
    const { slot } = draft;
    const { isa } = draft.shapes;
    const label = shape.label as Operand;
    if (!canReach(isa, label, slot, target)) return false;
    if (!draft.place(shape, withTarget(isa, label, word, slot, target) | 0)) return false;
    this.placed.push(slot, target);
    return true;
  }

  /** Any register will do that holds a place to land, however the address got there. */
  private throughRegister(shape: Shape, via: Field, word: number): boolean {
    const { draft } = this;
    if (shape.viaOffset) return this.throughSum(shape, via, shape.viaOffset, word);
    for (let tries = 1; tries <= 7; tries++) {
      const register = tries <= 3 ? draft.recent(tries) : tries === 4 ? 31 : draft.palette.register();
      if (this.canLand(draft.slotAt(draft.value(register) * linkUnit(draft.shapes.isa))))
        return draft.place(shape, insert(word, via, register));
    }
    return false;
  }

  /** With an offset, a register need only hold an address near the place to land. */
  private throughSum(shape: Shape, via: Field, offset: Field, word: number): boolean {
    const { draft } = this;
    const target = this.pickTarget(this.size + draft.random.below(4));
    for (let tries = 1; tries <= 4; tries++) {
      const register = tries <= 3 ? draft.recent(tries) : draft.palette.register();
      const held = draft.value(register);
      const distance = this.canLand(draft.slotAt(held)) ? 0 : draft.addressOf(target) - held;
      if (!fitsSigned(distance, offset.width) || (register === 0 && tries < 4)) continue;
      const exact = insert(insert(word, via, register), offset, distance);
      // The golden model refuses an odd sum, unless the instruction drops its low bit.
      const isOdd = draft.random.oneIn(8) && this.mayBeOdd && fitsSigned(distance + 1, offset.width);
      return (isOdd && draft.place(shape, insert(exact, offset, distance + 1))) || draft.place(shape, exact);
    }
    return false;
  }
}
