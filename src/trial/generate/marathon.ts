import { fieldOf, insert, withField } from '../../isa/spec/encoding.js';
import type { Operand } from '../../isa/spec/parts.js';
import type { Constants } from '../constants.js';
import { delayWords, fill, probe, type Shape, withTarget, writtenBy } from '../shape.js';
import type { Draft } from './draft.js';
import { randomOperands, withAddress } from './operands.js';

/** A loop runs this many instructions, or up to eight times as many. */
const SHORTEST = 1200;
/** So that one instruction can load the count. */
const MAX_LAPS = 2047;
/** The most words that it takes. */
const ROOM = 20;

/** A branch on two registers that is taken just when they are equal, or just when they differ. */
function comparing(shapes: readonly Shape[], whenEqual: boolean): Shape | undefined {
  return shapes.find((shape) => {
    const { label, sources, instruction } = shape;
    const { jump, register } = instruction.effects;
    if (!label || !jump || jump.annuls || register || sources.length !== 2) return false;
    const equal = fill(shape, 0, 1);
    const isTaken = (word: number): boolean => probe(jump.taken, word, 1) === 1;
    return isTaken(equal) === whenEqual && sources.every((field) => isTaken(withField(equal, field, 0)) !== whenEqual);
  });
}

/** Opens a program with a counted loop, so that what follows runs thousands of cycles after reset, even in a small ROM. */
export class Marathon {
  private readonly body: Shape[];
  private readonly whileUnequal?: Shape;
  private readonly untilEqual?: Shape;

  constructor(
    private readonly draft: Draft,
    private readonly constants: Constants,
    shapes: readonly Shape[],
  ) {
    // An instruction that only some values make unpredictable would sooner or later meet them.
    this.body = shapes.filter(({ jumps, address, instruction: { effects } }) => {
      return !jumps && (address || (effects.unpredictable.length === 0 && !effects.exception));
    });
    this.whileUnequal = comparing(shapes, false);
    this.untilEqual = comparing(shapes, true);
  }

  /** False if the loop could not be made or finished. The draft is then of no more use. */
  run(): boolean {
    const { draft, constants } = this;
    const { random, layout } = draft;
    const first = 1 + random.below(29);
    const [count, limit, one] = [first, first + 1, first + 2];
    const increment = constants.increment(count, one);
    if (increment === undefined || layout.capacity < ROOM) return false;
    const size = this.body.length > 0 ? random.below(5) : 0;
    const laps = Math.min(Math.ceil((SHORTEST << Math.min(random.below(4), random.below(4))) / (size + 2)), MAX_LAPS);
    const setUp = [constants.loadShort(count, 0), constants.loadShort(limit, laps), constants.loadShort(one, 1)];
    if (!setUp.every((words) => words?.every((word) => draft.placeWord(word)))) return false;
    const top = draft.slot;
    for (let i = 0; i < size; i++) this.placeOneBeside([count, limit, one]);
    const tail = draft.placeWord(increment) && this.tail(top, count, limit);
    if (!tail) return false;
    for (const [index, word] of tail.entries()) layout.put(draft.slot + index, word);
    while (draft.slot < layout.frontier) if (!draft.placeWord(layout.words[draft.slot])) return false;
    return true;
  }

  private placeOneBeside(kept: number[]): void {
    const { draft } = this;
    const shape = draft.random.pick(this.body);
    let word = randomOperands(draft, shape);
    const { address } = shape;
    if (address) word = withAddress(draft, shape, insert(word, address.base, 0), draft.palette.address(address.bytes));
    const isSteady = !address || fieldOf(word, address.base) === 0;
    if (isSteady && !kept.includes(writtenBy(shape, word))) draft.place(shape, word);
  }

  /** The words from the current slot on that go back to `top` until `count` reaches `limit`. */
  private tail(top: number, count: number, limit: number): number[] | undefined {
    const { whileUnequal, untilEqual } = this;
    const { slot, shapes } = this.draft;
    const delay = delayWords(shapes.isa);
    const size = 1 + delay.length;
    const branch = (shape: Shape, other: number, at: number, target: number): number[] => {
      const word = withField(fill(shape, 0, count), shape.sources[1], other);
      return [withTarget(shapes.isa, shape.label as Operand, word, at, target), ...delay];
    };
    if (whileUnequal) return branch(whileUnequal, limit, slot, top);
    if (!untilEqual) return undefined;
    return [...branch(untilEqual, limit, slot, slot + 2 * size), ...branch(untilEqual, count, slot + size, top)];
  }
}
