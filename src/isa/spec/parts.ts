/** What a spec as written and the instruction set built from it have in common. */
import type { Position } from '../../core/input/diagnostic.js';

export interface Region {
  /** A byte address. */
  base: number;
  words: number;
}

export interface Device extends Region {
  name: string;
  /** An `external` device raises the design's interrupt input, and drops it on a store. */
  kind: 'timer' | 'external';
  /** Its bit of `Exceptions.lines`. */
  line: number;
}

export interface Field {
  name: string;
  /** Where its lowest bit lies in the word. That places all of it, unless it has `pieces`. */
  low: number;
  /** Of its value, with any implied zeros. */
  width: number;
  /** For a field that is split, or has implied zeros: each run of bits in the word, and where it goes in the value. */
  pieces?: { low: number; width: number; to: number }[];
  /** For a `relative` label that counts bytes from its own instruction, not words from the next. */
  fromItself?: boolean;
}

/** How a CPU differs from others with the same instructions. */
export interface Dialect {
  delaySlot: boolean;
  byteOrder: 'little' | 'big';
  /** What `overflow()` does: nothing, cancel the instruction so that it keeps its register, or leave the case open. */
  overflow: 'wrap' | 'keep' | 'avoid';
  /** What the address of a load or store counts. Regions, effects and traces hold byte addresses either way. */
  addressing: 'bytes' | 'words';
  /** What a link, and a register that is jumped through, counts. */
  links: 'bytes' | 'words';
}

export interface StateRegister {
  width: number;
  /** It starts at zero, or at this value where `Isa.startsZero.registers` is false. */
  withoutReset: number;
  /** It belongs to the multiply and divide unit, so instructions that touch it wait while that is busy. */
  mdu: boolean;
  /** Bookkeeping of the spec, such as whether HI is predictable. A CPU does not have it. */
  ghost: boolean;
}

/**
 * `register` names a general register, `index` one of a coprocessor. A `relative` label is a distance, and an
 * `absolute` one is a word address that takes its high bits from the next instruction's.
 */
export type OperandKind = 'register' | 'index' | 'signed' | 'unsigned' | 'relative' | 'absolute';

export interface Operand {
  field: Field;
  kind: OperandKind;
  /** Written in brackets straight after the operand before it, as the base is in `lw rt, offset(rs)`. */
  bracketed: boolean;
}

/** An instruction without its meaning. */
export interface Encoding {
  name: string;
  at: Position;
  /** In the order of the assembly syntax. */
  operands: Operand[];
  /** A word is this instruction if `(word & mask) >>> 0 === match`. The mask covers every bit outside the operands. */
  mask: number;
  match: number;
  /** The fields that the spec lists under `match`: all that a controller needs to look at. */
  opcodeMask: number;
  /** The instruction whose encoding includes this one's, as `sll` includes `nop`. Decoding prefers this one. */
  specialCaseOf?: string;
}
