/** Short programs that tell which instructions a CPU has. They leave no room for hazards, and fit 32 words. */

import { type Trace, WRITE_SIZE, type WriteLog } from '../core/model/execution.js';
import { variablesOf } from '../core/model/walk.js';
import type { Engine } from '../engine/engine.js';
import { Golden } from '../engine/golden/golden.js';
import { encode, spell } from '../isa/spec/encoding.js';
import type { Instruction, Isa } from '../isa/spec/isa.js';
import { fitIsa } from '../isa/spec/load.js';
import type { Operand } from '../isa/spec/parts.js';
import { firstDifference, type Visibility } from '../trial/compare.js';
import { loadConstant } from '../trial/constants.js';

/**
 * `wrong`: it is decoded, and does something else. `alias`: it acts as a word with another opcode does, which may come
 * from partial decoding. `absent`: it does nothing, or what every unknown word does.
 */
export type Support = 'works' | 'wrong' | 'alias' | 'absent';

const MAX_CYCLES = 2000;
const GAP = [0, 0, 0];
const NEGATIVE = 0xffff8ca3;
/** Between them, these tell signed from unsigned and take each branch both ways. None overflows. */
const OPERAND_PAIRS = [
  [NEGATIVE, 5],
  [0x1235, NEGATIVE],
  [0x77, 0x77],
  [0, 3],
];
/** The operands, the result, a mark that a jump skips, and one at its target. */
const [FIRST, SECOND, RESULT, SKIPPED, REACHED, LINK] = [1, 2, 3, 4, 5, 31];
/** The opcode and the function code that MIPS leaves unused. */
const UNUSED = { op: 0xfc000000, funct: 0x3f };

export function runWords(engine: Engine, words: number[]): Trace {
  return engine.run({ program: { words }, stimulus: {} }, MAX_CYCLES);
}

/** All writes, by the first `parts` of PC, target and value. */
function fingerprint({ registers, memory }: Trace, parts: number): string {
  const told = ({ entries, count }: WriteLog) =>
    entries.subarray(0, count * WRITE_SIZE).filter((_, index) => index % WRITE_SIZE < parts);
  return `${told(registers)} ${told(memory)}`;
}

/** Whether it reads a register such as HI. */
export function readsState({ effects: { register } }: Instruction, { state }: Isa): boolean {
  return register !== undefined && variablesOf([register.value]).some(({ name }) => state.has(name));
}

export class Prober {
  private readonly golden: Golden;
  /** The instructions that load constants. */
  private readonly loader: Isa;

  /** `isa` has every instruction to be asked about, and the design's addresses and delay slot. */
  constructor(
    private readonly isa: Isa,
    private readonly engine: Engine,
    private readonly visible: Visibility,
  ) {
    this.golden = new Golden(isa);
    const loads = (name: string, ...operands: number[]): boolean =>
      this.agrees([spell(isa, name, RESULT, ...operands), ...this.stores([RESULT])]);
    const needsAddi = !(loads('ori', 0, 0x8421) && loads('lui', 0x8421)) && loads('addi', 0, 0x8421);
    this.loader = fitIsa(isa, { instructions: needsAddi ? ['addi'] : ['lui', 'ori'] });
  }

  support(instruction: Instruction): Support {
    const probes = OPERAND_PAIRS.map(([a, b]) => this.probe(instruction, a, b));
    const observed = (change: (word: number) => number, parts = 3): string =>
      probes
        .map(({ words, position }) =>
          fingerprint(runWords(this.engine, words.with(position, change(words[position]) >>> 0)), parts),
        )
        .join();
    const own = observed((word) => word);
    const unused = instruction.match & UNUSED.op ? UNUSED.op : UNUSED.funct;
    // A decoder's default may happen to be this instruction, and then the hazard logic knows nothing of it.
    if (own === observed((word) => word | unused)) return 'absent';
    const right = probes.filter(({ words }) => this.agrees(words)).length;
    if (right === probes.length) return 'works';
    if (own === observed(() => 0)) return 'absent';
    // The value that a default arm writes may depend on the opcode's own bits, as part of an immediate.
    const places = observed((word) => word, 2);
    if (right < 2 && places === observed((word) => word | unused, 2) && places !== observed(() => 0, 2))
      return 'absent';
    const bits = Array.from({ length: 32 }, (_, bit) => 1 << bit).filter((bit) => bit & instruction.opcodeMask);
    return bits.some((bit) => own === observed((word) => word ^ bit)) ? 'alias' : 'wrong';
  }

  private agrees(words: number[]): boolean {
    return !firstDifference(this.golden.run({ words }, MAX_CYCLES), runWords(this.engine, words), this.visible);
  }

  /** Where register writes cannot be seen, the registers are stored. */
  private stores(registers: number[]): number[] {
    if (this.visible.registers) return [];
    return [...GAP, ...registers.map((register) => spell(this.isa, 'sw', register, this.isa.data.base, 0))];
  }

  /** Four words, which set `register` in time for whatever comes next but one. */
  private set(register: number, value: number): number[] {
    const [first = 0, second = 0] = loadConstant(this.loader, register, value) ?? [];
    return [first, 0, 0, second];
  }

  private operand({ kind, field, bracketed }: Operand, { effects, timing }: Instruction, target: number): number {
    if (bracketed) return 0;
    if (kind === 'relative') return 2;
    if (kind === 'absolute') return target >>> 2;
    if (kind === 'register') {
      const isRead = timing.reads.some((read) => read.field?.name === field.name);
      return !isRead ? RESULT : field.name === 'rs' ? FIRST : SECOND;
    }
    if (effects.load || effects.store) return this.isa.data.base + 4;
    return field.width < 16 ? 3 : 0x8421;
  }

  /** The instruction at `position`, with its operands set up before it and its effects brought out after it. */
  private probe(instruction: Instruction, a: number, b: number): { words: number[]; position: number } {
    const { isa } = this;
    const { load, store, jump, state } = instruction.effects;
    const prepared = [
      ...(load || store ? [spell(isa, 'sw', load ? SECOND : FIRST, isa.data.base + 4, 0)] : []),
      ...(readsState(instruction, isa) ? [spell(isa, 'mult', FIRST, SECOND), ...GAP] : []),
    ];
    const position = 2 * this.set(0, 0).length + GAP.length + prepared.length;
    const target = isa.text.base + (position + 3) * 4;
    const jumpsThrough = jump && instruction.operands.every(({ kind }) => kind === 'register');
    const operands = instruction.operands.map((operand) => this.operand(operand, instruction, target));
    const words = [
      ...[...this.set(SECOND, b), ...this.set(FIRST, jumpsThrough ? target : a), ...GAP, ...prepared],
      ...[encode(instruction, operands), 0, this.set(SKIPPED, 1)[0], this.set(REACHED, 1)[0]],
      ...(state.has('HI') ? [spell(isa, 'mfhi', RESULT)] : []),
      ...(state.has('LO') ? [spell(isa, 'mflo', LINK)] : []),
      ...this.stores([RESULT, SKIPPED, REACHED, LINK]),
    ];
    return { words, position };
  }
}
