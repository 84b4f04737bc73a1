/** Short programs that tell which instructions a CPU has. They leave no room for hazards, and fit 16 words. */
import { type Stimulus, type Trace, WRITE_SIZE, type WriteLog } from '../core/model/execution.js';
import { variablesOf } from '../core/model/walk.js';
import type { Engine } from '../engine/engine.js';
import { Golden } from '../engine/golden/golden.js';
import { decode, fieldOf, withField } from '../isa/spec/encoding.js';
import type { Instruction, Isa } from '../isa/spec/isa.js';
import { fitIsa } from '../isa/spec/load.js';
import { firstDifference, type Visibility } from '../trial/compare.js';
import { loadConstant } from '../trial/constants.js';
import { fill, type Shape, withTarget } from '../trial/shape.js';
import { Sketch, shapesOf } from '../trial/sketch.js';
import { type Loader, loadersOf } from './loaders.js';

/**
 * `default`: it is right, and so is what every unknown word does. `wrong`: it is decoded, and does something else.
 * `alias`: it acts as a word with another opcode does, which may come from partial decoding. `absent`: it does nothing,
 * or what every unknown word does.
 */
export type Support = 'works' | 'default' | 'wrong' | 'alias' | 'absent';

const MAX_CYCLES = 2000;
const GAP = 3;
/** Between them, these tell signed from unsigned and take each branch both ways. A loader may widen them. */
const OPERAND_PAIRS = [
  [-0x35d, 5],
  [0x5a3, -0x35d],
  [0x77, 0x77],
  [0, 3],
  [-0x35d, 0],
];
/** The operands, the result, a mark that a jump skips, and one at its target. */
const [FIRST, SECOND, RESULT, SKIPPED, REACHED] = [1, 2, 3, 4, 5];

export function runWords(engine: Engine, words: number[], stimulus: Stimulus = {}): Trace {
  return engine.run({ program: { words }, stimulus }, MAX_CYCLES);
}

/** All writes, by the first `parts` of PC, target and value. */
export function fingerprint({ registers, memory }: Trace, parts = 3): string {
  const told = ({ entries, count }: WriteLog): string => {
    const writes = Array.from({ length: count }, (_, i) =>
      entries.subarray(i * WRITE_SIZE, i * WRITE_SIZE + parts).join(),
    );
    return writes.filter((write, i) => write !== writes[i - 1]).join(';');
  };
  return `${told(registers)} ${told(memory)}`;
}

/** The registers such as HI that it copies to a general one. */
export function stateRead({ effects: { register } }: Instruction, { state }: Isa): string[] {
  return variablesOf(register ? [register.value] : []).flatMap(({ name }) => (state.has(name) ? name : []));
}

function isInert({ instruction: { effects } }: Shape): boolean {
  return !(effects.register || effects.store || effects.jump || effects.exception) && effects.state.size === 0;
}

interface Probe {
  words: number[];
  /** Where the instruction stands. */
  position: number;
}

export class Prober {
  private readonly golden: Golden;
  private readonly shapes: Shape[];
  /** Those that work, or else all. */
  readonly loaders: Loader[];
  /** The bits that every instruction's opcode includes. */
  private readonly primary: number;

  /** `isa` has every instruction to be asked about, and the design's addresses and dialect. */
  constructor(
    private readonly isa: Isa,
    private readonly engine: Engine,
    private readonly visible: Visibility,
  ) {
    this.golden = new Golden(isa);
    this.shapes = shapesOf(isa).all;
    this.primary = isa.instructions.reduce((mask, { opcodeMask }) => mask & opcodeMask, -1);
    const all = loadersOf(isa);
    const working = [[0x5a3, -0x35d], [0x5a3]]
      .map((numbers) =>
        all.filter(({ word }) =>
          numbers.every((number) => this.agrees([word(RESULT, number), ...this.shown([RESULT])])),
        ),
      )
      .find((loaders) => loaders.length > 0);
    this.loaders = working ?? all;
  }

  support(shape: Shape): Support {
    const probes = OPERAND_PAIRS.map(([a, b]) => this.probe(shape, a, b)).filter(({ words }) => this.isDefined(words));
    const observed = (change: (word: number) => number, parts?: number): string =>
      probes
        .map(({ words, position }) =>
          fingerprint(runWords(this.engine, words.with(position, change(words[position]) >>> 0)), parts),
        )
        .join();
    const [same, idle] = [(word: number) => word, () => this.isa.idle];
    const unused = this.unusedLike(shape.instruction);
    const own = observed(same);
    // One that should do nothing is decoded if an unknown word does something, such as stopping the CPU.
    if (own === observed(idle))
      return isInert(shape) && own !== observed(unused) && probes.length > 0 ? 'works' : 'absent';
    const right = probes.filter(({ words }) => this.agrees(words)).length;
    const isDefault = own === observed(unused);
    if (right === probes.length && !isDefault) return 'works';
    if (right === probes.length)
      return probes.every(({ words }) => this.agrees(words, { unknowns: 1 })) ? 'default' : 'absent';
    // The value that a default arm writes may depend on the opcode's own bits, as part of an immediate.
    const isLikeDefault = observed(same, 2) === observed(unused, 2) && observed(same, 2) !== observed(idle, 2);
    if ((isDefault || isLikeDefault) && (shape.jumps || 2 * right <= probes.length)) return 'absent';
    const bits = Array.from({ length: 32 }, (_, bit) => 1 << bit).filter((bit) => bit & shape.instruction.opcodeMask);
    return isDefault || bits.some((bit) => own === observed((word) => word ^ bit)) ? 'alias' : 'wrong';
  }

  agrees(words: number[], stimulus?: Stimulus): boolean {
    return !firstDifference(
      this.golden.run({ words }, MAX_CYCLES),
      runWords(this.engine, words, stimulus),
      this.visible,
    );
  }

  /** One word that leaves `number` in `register`, or else a value of the same sign. */
  set(register: number, number: number): number {
    const loader = this.loaders.find(({ value }) => value(number) >>> 31 === number >>> 31) ?? this.loaders[0];
    return loader?.word(register, number) ?? this.isa.idle;
  }

  /** Where register writes cannot be seen, the registers are stored. */
  shown(registers: number[]): number[] {
    if (this.visible.registers) return [];
    return registers.reduce((sketch, register) => sketch.store(register), new Sketch(this.isa).idle(GAP)).words;
  }

  private isDefined(words: number[]): boolean {
    return this.golden.run({ words }, MAX_CYCLES).end === 'finished';
  }

  /** Changes the innermost part of an opcode to one that the catalog lacks, with as many ones as it can have. */
  private unusedLike({ opcodeMask }: Instruction): (word: number) => number {
    const mask = opcodeMask & ~this.primary || this.primary;
    return (word) => {
      for (let bits = mask; bits !== 0; bits = (bits - 1) & mask) {
        const other = ((word & ~mask) | bits) >>> 0;
        if (this.isa.instructions.every((each) => ((other ^ each.match) & each.opcodeMask) !== 0)) return other;
      }
      return word | this.primary;
    };
  }

  private wordOf(shape: Shape, position: number): number {
    const { sources, address, label, viaOffset, immediates } = shape;
    const { width = 0 } = immediates[0]?.field ?? {};
    let word = fill(shape, RESULT, 0, width < 12 ? 3 : (1 << (width - 1)) | 0x421);
    const operands = sources.filter((field) => field !== address?.base).sort((a, b) => a.name.localeCompare(b.name));
    for (const [i, field] of operands.entries()) word = withField(word, field, i === 0 ? FIRST : SECOND);
    if (viaOffset) word = withField(word, viaOffset, 0);
    if (label) word = withTarget(this.isa, label, word, position, position + 3);
    if (!address) return word;
    // The second word of data, at the place in it where a part differs most from the whole.
    const [access] = new Sketch(this.isa).store(RESULT, 1, SKIPPED).words.slice(-1);
    const whole = this.shapes.find(({ instruction }) => instruction === decode(this.isa, access))?.address;
    const [base, offset] = whole ? [fieldOf(access, whole.base), fieldOf(access, whole.offset)] : [0, 4];
    return withField(withField(word, address.base, base), address.offset, offset + (address.bytes % 4));
  }

  /** The instruction, with its operands set up before it and its effects brought out after it. */
  private probe(shape: Shape, a: number, b: number): Probe {
    const { isa, shapes } = this;
    const { instruction, address, via, jumps } = shape;
    const sketch = new Sketch(isa).put([this.set(SECOND, b), this.set(FIRST, a)]).idle(GAP);
    if (address) sketch.store(instruction.effects.load ? FIRST : SECOND, 1, SKIPPED);
    const [read] = stateRead(instruction, isa);
    const writer = shapes.find((each) => each.sources.length === 2 && each.instruction.effects.state.has(read));
    if (writer) sketch.put([this.wordOf(writer, 0)]).idle(GAP);
    const position = sketch.words.length + (via ? GAP + 1 : 0);
    if (via) sketch.put(this.pointer(isa.text.base + 4 * (position + 3), sketch));
    sketch.put([this.wordOf(shape, position)]);
    if (jumps) sketch.idle().put([this.set(SKIPPED, 1), this.set(REACHED, 1)]);
    if (isInert(shape)) sketch.put([this.set(REACHED, 1)]);
    const readers = shapes.filter((each) =>
      stateRead(each.instruction, isa).some((name) => instruction.effects.state.has(name)),
    );
    if (!shape.destination) sketch.put(readers.map((reader, i) => fill(reader, RESULT + i, 0)));
    const written = [
      ...(shape.destination || readers.length > 0 ? [RESULT] : []),
      ...(jumps ? [SKIPPED, REACHED] : []),
    ];
    return { words: sketch.put(this.shown(written)).words, position };
  }

  /** `GAP + 1` words that leave `address` in the first operand. A second part goes in place of that operand's first value. */
  private pointer(address: number, sketch: Sketch): number[] {
    const instructions = this.loaders.map(({ shape }) => shape.instruction.name);
    const [last = this.isa.idle, first] =
      loadConstant(fitIsa(this.isa, { instructions }), FIRST, address)?.slice(0, 2).reverse() ?? [];
    if (first !== undefined) sketch.words[1] = first;
    return [last, ...Array<number>(GAP).fill(this.isa.idle)];
  }
}
