import type { Program, TestCase, Trace } from '../../core/model/execution.js';
import type { Golden } from '../../engine/golden/golden.js';
import { Constants } from '../constants.js';
import type { Shapes } from '../shape.js';
import { type Avoidance, ODD_TARGETS } from './avoidance.js';
import { Draft } from './draft.js';
import { Jumps } from './jumps.js';
import { Marathon } from './marathon.js';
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
  /** Programs may come with data, which is the only source of constants for some CPUs. */
  preloads?: boolean;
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
/** One program in so many runs for thousands of cycles. */
const MARATHONS = 256;

export class Generator implements Source {
  expected?: Trace;
  private readonly draft: Draft;
  private readonly jumps: Jumps;
  private readonly moves: Moves;
  private readonly marathon: Marathon;
  /** The longest prefix known to be a whole program. */
  private safeEnd = 0;

  constructor(
    shapes: Shapes,
    private readonly golden: Golden,
    private readonly options: GeneratorOptions,
  ) {
    const { capacity, avoid } = options;
    const plain = shapes.all.filter((shape) => !shape.isPrivileged);
    const left = plain.filter(({ instruction }) => !avoid.instructions?.includes(instruction.name));
    const allowed = left.length > 0 ? left : plain;
    const constants = new Constants(allowed);
    // A jump past the ROM's last word might come round to its first, so that word is left to `withLastWord`.
    this.draft = new Draft(shapes, golden, Math.min(capacity, shapes.isa.text.words - 1), avoid);
    this.jumps = new Jumps(this.draft, allowed, !avoid.topics?.includes(ODD_TARGETS));
    this.moves = new Moves(this.draft, this.jumps, constants, allowed, options);
    this.marathon = new Marathon(this.draft, constants, allowed);
  }

  generate(seed: number): TestCase {
    const { draft, golden, jumps, moves, options } = this;
    const { random, layout } = draft;
    const data = this.begin(seed);
    if (options.length === undefined && random.oneIn(MARATHONS) && !this.marathon.run()) this.begin(seed);
    const before = draft.steps;
    this.safeEnd = draft.slot;
    moves.begin();
    let whole = this.fill(before + (options.length ?? random.pick(LENGTHS)));
    if (whole && random.oneIn(4)) {
      moves.loop();
      whole = this.fill(0);
    }
    const end = this.safeEnd;
    // A program that ends on a jump has a hole at its end.
    if (end > layout.frontier) layout.put(end - 1, moves.filler());
    jumps.closeAt(end);
    layout.fillHoles(() => moves.filler());
    const words = layout.words.slice(0, end);
    let program: Program = data ? { words, data } : { words };
    if (end === layout.capacity && end < options.capacity && random.oneIn(2)) {
      program = this.withLastWord(program);
      whole = false;
    }
    this.expected = whole ? golden.trace : golden.run(program, draft.steps + 2);
    const resetAfter = options.resets && random.oneIn(16) ? 1 + random.below(draft.steps) : undefined;
    return { program, stimulus: { unknowns: random.oneIn(4) ? random.below(2) : random.bits() >>> 0, resetAfter } };
  }

  /** Returns the program's data. */
  private begin(seed: number): number[] | undefined {
    this.draft.begin(seed);
    this.jumps.begin();
    const data = this.moves.data();
    this.golden.start(data ? { words: [], data } : EMPTY);
    return data;
  }

  /** Fills the ROM with an instruction that shows that it ran, if that is defined. */
  private withLastWord(program: Program): Program {
    const words = new Uint32Array(program.words.length + 1);
    words.set(program.words);
    words[words.length - 1] = this.moves.filler();
    const longer = { ...program, words };
    return this.golden.run(longer, this.draft.steps + 2).end === 'finished' ? longer : program;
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
      if (failures > PATIENCE && (slot === layout.capacity || !draft.placeWord(draft.shapes.isa.idle))) return false;
    }
  }
}
