/** What the generator and the shrinker need to know about each instruction, read off its effects. */

import { add, read, sext } from '../core/model/build.js';
import type { Term } from '../core/model/term.js';
import { evaluator } from '../core/model/walk.js';
import { fieldOf, fieldTerm, withField } from '../isa/spec/encoding.js';
import type { Instruction, Isa } from '../isa/spec/isa.js';
import type { Field, Operand } from '../isa/spec/parts.js';

export interface Shape {
  instruction: Instruction;
  /** The index in `Isa.instructions`. */
  number: number;
  /** The register operands that it reads. */
  sources: Field[];
  /** The register operand that it writes. */
  destination: Field | undefined;
  /** The register that it writes without naming it, as `jal` does, or 0. */
  link: number;
  /** Number operands, other than the offset of `address`. */
  immediates: Operand[];
  /** Set if it loads or stores at a register plus a signed offset. */
  address: { base: Field; offset: Field; bytes: number } | undefined;
  jumps: boolean;
  label: Operand | undefined;
  /** The register operand that holds the jump's target. */
  via: Field | undefined;
}

function contentsOf(field: Field): Term {
  return read('GPR', fieldTerm(field), 32);
}

function addressOf({ effects, operands }: Instruction, sources: Field[]): Shape['address'] {
  const access = effects.store ?? effects.load;
  for (const { field: offset } of operands.filter(({ kind }) => kind === 'signed')) {
    const extended = sext(fieldTerm(offset), 32);
    const base = sources.find((field) =>
      [add(contentsOf(field), extended), add(extended, contentsOf(field))].some((sum) => sum === access?.address),
    );
    if (access && base) return { base, offset, bytes: access.bytes };
  }
  return undefined;
}

function shapeOf(instruction: Instruction, number: number): Shape {
  const { operands, effects, timing } = instruction;
  const registers = operands.filter(({ kind }) => kind === 'register').map(({ field }) => field);
  const destination = registers.find((field) => fieldTerm(field) === effects.register?.index);
  const sources = registers.filter(
    (field) => field !== destination || timing.reads.some((used) => used.field === field),
  );
  const address = addressOf(instruction, sources);
  const isNumber = ({ kind }: Operand): boolean => kind === 'signed' || kind === 'unsigned' || kind === 'index';
  return {
    instruction,
    number,
    sources,
    destination,
    link: effects.register?.index.op === 'const' ? Number(effects.register.index.value) : 0,
    immediates: operands.filter((operand) => isNumber(operand) && operand.field !== address?.offset),
    address,
    jumps: effects.jump !== undefined,
    label: operands.find(({ kind }) => kind === 'relative' || kind === 'absolute'),
    via: sources.find((field) => contentsOf(field) === effects.jump?.target),
  };
}

/** The shapes of one instruction set. */
export class Shapes {
  readonly all: Shape[];
  private readonly byOpcode: Shape[][];

  constructor(readonly isa: Isa) {
    this.all = isa.instructions.map(shapeOf);
    // An exact word, such as nop, comes before the instruction that it is a special case of.
    const exactFirst = this.all.toSorted((a, b) => a.instruction.operands.length - b.instruction.operands.length);
    this.byOpcode = Array.from({ length: 64 }, (_, top) =>
      exactFirst.filter(({ instruction }) => (((top << 26) ^ instruction.match) & instruction.mask) >>> 26 === 0),
    );
  }

  of(word: number): Shape | undefined {
    for (const shape of this.byOpcode[word >>> 26]) {
      if (((word & shape.instruction.mask) ^ shape.instruction.match) === 0) return shape;
    }
    return undefined;
  }
}

/** A word of this shape, with `source` in every operand that is read and `immediate` in every number. */
export function fill(shape: Shape, destination: number, source: number, immediate = 0): number {
  const { sources, immediates, instruction } = shape;
  let word = shape.destination ? withField(instruction.match, shape.destination, destination) : instruction.match;
  for (let i = 0; i < sources.length; i++) word = withField(word, sources[i], source);
  for (let i = 0; i < immediates.length; i++) word = withField(word, immediates[i].field, immediate);
  return word;
}

/** The register that `word` writes, or 0. */
export function writtenBy(shape: Shape, word: number): number {
  return shape.destination ? fieldOf(word, shape.destination) : shape.link;
}

/** The slot, counted in words from the reset address, that the label of `word` at `slot` names. */
export function targetOf(isa: Isa, { kind, field }: Operand, word: number, slot: number): number {
  const value = fieldOf(word, field);
  if (kind === 'relative') return slot + 1 + ((value << (32 - field.width)) >> (32 - field.width));
  return value - ((isa.text.base >>> 2) % 2 ** field.width);
}

export function withTarget(isa: Isa, { kind, field }: Operand, word: number, slot: number, target: number): number {
  return withField(word, field, kind === 'relative' ? target - slot - 1 : (isa.text.base >>> 2) + target);
}

/** The value of one of an instruction's terms when every register but `$0` holds `held` and all else is zero. */
export function probe(term: Term, word: number, held: number): number {
  const value = evaluator({
    variable: (name) => (name === 'word' ? BigInt(word) : 0n),
    read: (memory, address) => (memory === 'GPR' && address !== 0n ? BigInt(held) : 0n),
  });
  return Number(value(term)) | 0;
}
