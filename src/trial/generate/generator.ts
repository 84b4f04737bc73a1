import type { TestCase, Trace } from '../../core/model/execution.js';
import type { Golden } from '../../engine/golden/golden.js';
import type { Shape, Shapes } from '../shape.js';
import type { Avoidance } from './avoidance.js';
import { Draft } from './draft.js';
import { Jumps } from './jumps.js';
import { Moves } from './moves.js';

/** Makes test cases that are always defined and always end. The same seed gives the same case. */
export interface Source {
  generate(seed: number): TestCase;
  /** The golden trace of the last case, if making it gave one. */
  readonly expected?: Trace;
}

export interface GeneratorOptions {
  /** The most words that a program may have. */
  capacity: number;
  avoid: Avoidance;
  /** Registers cannot be watched, so programs must store their results. */
  storesOnly?: boolean;
  /** Some cases also reset the design part way. */
  resets?: boolean;
  /** About how many instructions each program runs. By default it varies. */
  length?: number;
}

const EMPTY = { words: [] };
const LENGTHS = [12, 24, 48, 96, 160, 224, 320, 448];
/** How many instructions a loop may run again before it counts as endless. */
const REPEAT_LIMIT = 48;
const PATIENCE = 16;

/** Coprocessor moves and `eret` only make sense around an exception handler. */
function isPrivileged({ instruction: { operands, effects } }: Shape): boolean {
  return operands.some(({ kind }) => kind === 'index') || effects.jump?.immediate === true;
}

export class Generator implements Source {
  expected?: Trace;
  private readonly draft: Draft;
  private readonly jumps: Jumps;
  private readonly moves: Moves;
  /** The longest prefix known to be a whole program. */
  private safeEnd = 0;

  constructor(
    shapes: Shapes,
    private readonly golden: Golden,
    private readonly options: GeneratorOptions,
  ) {
    const { capacity, avoid, storesOnly = false } = options;
    const allowed = shapes.all.filter(
      (shape) => !isPrivileged(shape) && !avoid.instructions?.includes(shape.instruction.name),
    );
    this.draft = new Draft(shapes, golden, capacity, avoid.dependences ?? []);
    this.jumps = new Jumps(this.draft, allowed);
    this.moves = new Moves(this.draft, this.jumps, allowed, storesOnly);
  }

  generate(seed: number): TestCase {
    const { draft, golden, jumps, moves, options } = this;
    const { random, layout } = draft;
    golden.start(EMPTY);
    draft.begin(seed);
    jumps.begin();
    moves.begin();
    this.safeEnd = 0;
    let whole = this.fill(options.length ?? random.pick(LENGTHS));
    if (whole && random.oneIn(4)) {
      moves.loop();
      whole = this.fill(0);
    }
    const end = this.safeEnd;
    // A program that ends on a jump has a hole at its end.
    if (end > layout.frontier) layout.put(end - 1, moves.filler());
    jumps.closeAt(end);
    layout.fillHoles(() => moves.filler());
    const program = { words: layout.words.slice(0, end) };
    this.expected = whole ? golden.trace : golden.run(program, draft.steps + 1);
    const resetAfter = options.resets && random.oneIn(16) ? 1 + random.below(draft.steps) : undefined;
    return { program, stimulus: { unknowns: random.oneIn(4) ? random.below(2) : random.bits() >>> 0, resetAfter } };
  }

  /** Runs until `length` instructions are done and control is past all code. False at a dead end. */
  private fill(length: number): boolean {
    const { draft, golden, jumps, moves } = this;
    const { layout } = draft;
    for (let repeats = 0, failures = 0; ; ) {
      const { slot, steps } = draft;
      if (slot < 0) return false;
      if (layout.isUsed(slot)) {
        if (++repeats > REPEAT_LIMIT || !draft.placeWord(layout.words[slot])) return false;
        continue;
      }
      const free = !golden.inDelaySlot;
      if (free && slot >= layout.frontier) {
        this.safeEnd = slot;
        if (steps >= length || slot === layout.capacity) return true;
      } else if (free && (steps >= length || !jumps.hasRoom(1))) {
        if (jumps.leaveHole()) continue;
        return false;
      }
      moves.make();
      failures = draft.steps === steps ? failures + 1 : 0;
      if (failures > PATIENCE && (slot === layout.capacity || !draft.placeWord(0))) return false;
    }
  }
}
