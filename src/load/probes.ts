/** Short programs that tell how a CPU is timed and which instructions it has. They leave no room for hazards. */

import { firstDifference, type Visibility } from '../fuzz/compare.js';
import { loadConstant } from '../fuzz/constants.js';
import type { Engine } from '../fuzz/judge.js';
import { encode } from '../isa/encoding.js';
import type { Instruction, Isa, Operand } from '../isa/isa.js';
import { fitIsa } from '../isa/load.js';
import { type Trace, WRITE_SIZE, type WriteLog } from '../model/execution.js';
import { variablesOf } from '../model/walk.js';
import { Golden } from '../sim/golden.js';

/** `partly`: right for some operands. `wrong`: it does something, but never the right thing. */
export type Support = 'works' | 'partly' | 'wrong' | 'absent';

const MAX_CYCLES = 2000;
const GAP = [0, 0, 0];
const NEGATIVE = 0xffff8ca1;
/** Between them, these tell signed from unsigned and take each branch both ways. None overflows. */
const OPERAND_PAIRS = [
  [NEGATIVE, 5],
  [5, NEGATIVE],
  [7, 7],
  [0, 3],
];
const [FIRST, SECOND, RESULT, MARK, HIGH, LOW, LINK] = [1, 2, 3, 4, 5, 6, 31];

export function spell({ catalog }: Isa, name: string, ...operands: number[]): number {
  return encode(catalog.get(name) as Instruction, operands);
}

export function runWords(engine: Engine, words: number[]): Trace {
  return engine.run({ program: { words }, stimulus: {} }, MAX_CYCLES);
}

function writesOf({ entries, count }: WriteLog): number[] {
  return [...entries.subarray(0, count * WRITE_SIZE)].filter((_, index) => index % WRITE_SIZE < WRITE_SIZE - 1);
}

function fingerprint({ registers, memory }: Trace): string {
  return `${writesOf(registers)} ${writesOf(memory)}`;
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
    const loads = (name: string): boolean => this.agrees([spell(isa, name, RESULT, 0, 5), ...this.observe([RESULT])]);
    const instructions = loads('ori') && loads('lui') ? ['lui', 'ori'] : loads('addi') ? ['addi'] : ['lui', 'ori'];
    this.loader = fitIsa(isa, { instructions });
  }

  /** Whether the word after a taken branch runs. */
  static hasDelaySlot(isa: Isa, engine: Engine): boolean {
    const words = [spell(isa, 'beq', 0, 0, 2), spell(isa, 'sw', 0, isa.data.base, 0), ...GAP];
    return runWords(engine, words).memory.count > 0;
  }

  support(instruction: Instruction): Support {
    const results = OPERAND_PAIRS.map(([a, b]) => {
      const [words, position] = this.program(instruction, a, b);
      const without = words.with(position, 0);
      const observed = fingerprint(runWords(this.engine, words));
      const expected = fingerprint(this.golden.run({ words }, MAX_CYCLES));
      const matters = expected !== fingerprint(this.golden.run({ words: without }, MAX_CYCLES));
      const right = this.agrees(words);
      return {
        right,
        shown: right && matters,
        acts: right ? matters : observed !== fingerprint(runWords(this.engine, without)),
      };
    });
    if (results.some(({ shown }) => shown)) return results.every(({ right }) => right) ? 'works' : 'partly';
    return results.some(({ acts }) => acts) ? 'wrong' : 'absent';
  }

  private agrees(words: number[]): boolean {
    const expected = this.golden.run({ words }, MAX_CYCLES);
    return !firstDifference(expected, runWords(this.engine, words), this.visible);
  }

  /** Where register writes cannot be seen, the registers are stored. */
  private observe(registers: number[]): number[] {
    if (this.visible.registers) return [];
    return [...GAP, ...registers.map((register) => spell(this.isa, 'sw', register, this.isa.data.base, 0))];
  }

  private operand({ kind, field, bracketed }: Operand, { effects, timing }: Instruction, position: number): number {
    if (bracketed) return 0;
    if (kind === 'relative') return 2;
    if (kind === 'absolute') return (this.isa.text.base >>> 2) + position + 3;
    if (kind === 'register') {
      const isRead = timing.reads.some((read) => read.field?.name === field.name);
      return !isRead ? RESULT : field.name === 'rs' ? FIRST : SECOND;
    }
    if (effects.load || effects.store) return this.isa.data.base + 4;
    return field.width < 16 ? 3 : 0x8421;
  }

  /** The instruction with its operands set up and its effects brought out, and where it stands. */
  private program(instruction: Instruction, a: number, b: number): [words: number[], position: number] {
    const { isa } = this;
    const { load, store, jump, state, register } = instruction.effects;
    const set = (target: number, value: number): number[] => loadConstant(this.loader, target, value) ?? [];
    const isLoaded = (words: number[]): number[] => (words.length > 1 ? [words[0], ...GAP.slice(1), words[1]] : words);
    const words = [RESULT, MARK, LINK].flatMap((target) => (this.visible.registers ? [] : set(target, 0)));
    words.push(...isLoaded(set(SECOND, b)));
    const firstAt = words.length;
    words.push(...isLoaded(set(FIRST, a)), ...GAP);
    if (load || store) words.push(spell(isa, 'sw', load ? SECOND : FIRST, isa.data.base + 4, 0));
    if (register && variablesOf([register.value]).some(({ name }) => isa.state.has(name))) {
      words.push(spell(isa, 'mult', FIRST, SECOND), ...GAP);
    }
    if (jump && instruction.operands.every(({ kind }) => kind === 'register')) {
      words.splice(firstAt, words.length, 0, 0, ...GAP);
      words.splice(firstAt, 0, ...set(FIRST, isa.text.base + (words.length + 3) * 4));
      words.length = firstAt + 2 + GAP.length;
    }
    const position = words.length;
    words.push(
      encode(
        instruction,
        instruction.operands.map((operand) => this.operand(operand, instruction, position)),
      ),
    );
    words.push(0, ...set(MARK, 1), 0);
    if (state.has('HI')) words.push(spell(isa, 'mfhi', HIGH));
    if (state.has('LO')) words.push(spell(isa, 'mflo', LOW));
    return [
      [
        ...words,
        ...this.observe([RESULT, MARK, LINK, ...(state.has('HI') ? [HIGH] : []), ...(state.has('LO') ? [LOW] : [])]),
      ],
      position,
    ];
  }
}
