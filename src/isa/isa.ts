import type { Position } from '../input/diagnostic.js';
import type { Term } from '../model/term.js';

/** An instruction spec under one profile: plain data, from which every tool derives. */
export interface Isa {
  /** The profile's name. */
  name: string;
  fields: Map<string, Field>;
  /** For each register number, the names that assembly may use without `$`; the first is the usual one. */
  registerNames: string[][];
  /** Registers besides PC and GPR, such as HI. */
  state: Map<string, StateRegister>;
  /** What a CPU of this profile must implement, with `nop` among them. */
  instructions: Instruction[];
  /** Everything that the spec defines, whether in the profile or not. */
  catalog: Map<string, Instruction>;
  delaySlot: boolean;
  /** Execution starts at the base. */
  text: Region;
  data: Region;
  /** Whether a program may count on registers and data being zero at the start. */
  startsZero: { registers: boolean; data: boolean };
  /** The exception handler's address, in profiles that have exceptions. */
  handler?: number;
}

export interface Region {
  /** A byte address. */
  base: number;
  words: number;
}

export interface Field {
  name: string;
  low: number;
  width: number;
}

export interface StateRegister {
  width: number;
  /** Bookkeeping of the spec, such as whether HI is predictable. A CPU does not have it. */
  ghost: boolean;
}

/**
 * `register` names a general register, `index` one of a coprocessor. A `relative` label counts words from the next
 * instruction; an `absolute` one is a word address within the current 256 MB.
 */
export type OperandKind = 'register' | 'index' | 'signed' | 'unsigned' | 'relative' | 'absolute';

export interface Operand {
  field: Field;
  kind: OperandKind;
  /** Written in brackets straight after the operand before it, as the base is in `lw rt, offset(rs)`. */
  bracketed: boolean;
}

export interface Instruction {
  name: string;
  at: Position;
  /** In the order of the assembly syntax. */
  operands: Operand[];
  /** A word is this instruction if `(word & mask) >>> 0 === match`. The mask covers every bit outside the operands. */
  mask: number;
  match: number;
  /** The fields that the spec lists under `match`: all that a controller needs to look at. */
  opcodeMask: number;
  effects: Effects;
}

/**
 * What an instruction does, as terms over the state before it: the variables `word`, `PC` and those of `Isa.state`,
 * and reads of `GPR` (by 5-bit number; whoever supplies it makes register 0 zero) and `MEM` (by 30-bit word address).
 */
export interface Effects {
  register?: { enable: Term; index: Term; value: Term };
  load?: Access;
  /** `value` is the whole word after the store. */
  store?: Access & { value: Term };
  /** With a delay slot, control reaches `target` one instruction later. */
  jump?: { taken: Term; target: Term };
  /** The next value of each register of `Isa.state` that may change. */
  state: Map<string, Term>;
  /** The spec's own cases. Addresses outside the memory map and jumps in delay slots come on top. */
  unpredictable: { when: Term; reason: string }[];
}

export interface Access {
  enable: Term;
  /** 32 bits: the byte address. */
  address: Term;
  bytes: 1 | 2 | 4;
}
