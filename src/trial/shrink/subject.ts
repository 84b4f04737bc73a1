import type { TestCase } from '../../core/model/execution.js';
import { fieldOf, withField } from '../../isa/spec/encoding.js';
import type { Field } from '../../isa/spec/parts.js';
import type { Constants } from '../constants.js';
import type { Step } from '../judge.js';
import type { Shape, Shapes } from '../shape.js';
import { type Splice, splice } from '../splice.js';

/** A smaller test case, built only if its turn comes. */
export type Edit = () => TestCase;

export interface Line {
  slot: number;
  word: number;
  shape: Shape;
}

export function registerFields({ instruction }: Shape): Field[] {
  return instruction.operands.filter(({ kind }) => kind === 'register').map(({ field }) => field);
}

/** A failing test case, as the edits see it. */
export class Subject {
  readonly words: number[];
  /** The instructions other than the idle word. */
  readonly lines: Line[] = [];
  /** Whether some jump or handler goes through a register, so that immediates may be addresses. */
  readonly hasPointers: boolean;

  constructor(
    readonly test: TestCase,
    readonly path: Step[],
    readonly shapes: Shapes,
    readonly constants: Constants,
  ) {
    this.words = Array.from(test.program.words);
    for (const [slot, word] of this.words.entries()) {
      const shape = word === shapes.isa.idle ? undefined : shapes.of(word);
      if (shape) this.lines.push({ slot, word, shape });
    }
    this.hasPointers =
      test.program.handler !== undefined || this.lines.some(({ shape }) => shape.jumps && !shape.label);
  }

  slotOf({ pc }: Step): number {
    return (pc - this.shapes.isa.text.base) / 4;
  }

  /** The registers that the program names, other than `$0`. */
  registers(): number[] {
    const named = this.lines.flatMap(({ word, shape }) => registerFields(shape).map((field) => fieldOf(word, field)));
    return [...new Set(named)].filter((register) => register !== 0);
  }

  withWords(words: number[]): TestCase {
    return { ...this.test, program: { ...this.test.program, words } };
  }

  replaced(slot: number, word: number): Edit {
    return () => this.withWords(this.words.with(slot, word));
  }

  /** The splice as it stands and, if it could matter, with addresses in immediates moved too. */
  spliced(change: Splice, words = (): number[] => this.words): Edit[] {
    const variants = this.hasPointers ? [true, false] : [false];
    return variants.map((pointers) => () => this.withWords(splice(this.shapes, words(), { ...change, pointers })));
  }

  renamed(from: number, to: number, fromSlot = 0): number[] {
    const words = [...this.words];
    for (const { slot, word, shape } of this.lines.filter((line) => line.slot >= fromSlot)) {
      const fields = registerFields(shape).filter((field) => fieldOf(word, field) === from);
      words[slot] = fields.reduce((renamed, field) => withField(renamed, field, to), word);
    }
    return words;
  }
}
