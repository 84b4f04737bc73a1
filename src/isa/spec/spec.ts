/** A spec as written: parsed, and merged with those that it extends, but with no name in a body looked up yet. */
import type { Expression } from '../../core/expression/syntax.js';
import type { Position } from '../../core/input/diagnostic.js';
import { packagePath } from '../../core/input/files.js';
import type { Device, Dialect, Encoding, Field, OperandKind, Region, StateRegister } from './parts.js';
import type { Statement } from './statements.js';

export interface Spec extends Dialect {
  fields: Map<string, Field>;
  /** For the fields that may stand in an instruction's syntax. */
  operandKinds: Map<string, OperandKind>;
  registerNames: string[][];
  /** What assembly writes before a register's number, and before its name. */
  registerPrefix: { number: string; name: string };
  /** The file that holds the assembler's notation and pseudo-instructions. */
  pseudo: string;
  /** Set if the user named one of MARS's. */
  layout?: AssemblyLayout;
  state: Map<string, StateRegister>;
  /** Bodies find these by name when they are elaborated, so a profile changes instructions by replacing one. */
  functions: Map<string, Routine<Expression>>;
  procedures: Map<string, Routine<Statement[]>>;
  definitions: Map<string, Definition>;
  /** The names of the instructions in the profile. */
  included: string[];
  /** The general registers besides register 0, if a CPU has only some. */
  registers?: readonly number[];
  /** The instruction that, with all operands zero, is the idle word. */
  idle: string;
  /** It or a spec that it extends says whether jumps have a delay slot, so CPUs of its set may. */
  knowsSlot?: boolean;
  text: Region;
  data: Region;
  /** What a design must take from the profile: its reset address and cleared state, and the size of its memories. */
  requires: ('reset' | 'sizes')[];
  /** The files that it was read from, its own last. */
  files: string[];
  /** How long the multiply and divide unit is busy. */
  latency: { multiply: number; divide: number };
  exceptions?: ExceptionRules;
  devices: Device[];
}

export interface AssemblyLayout {
  /** Where `.extern` and `.kdata` start. */
  extern: number;
  kernelData: number;
  /** Whether labels count as 16-bit numbers, which makes `la` and its like one instruction. */
  isCompact: boolean;
}

export interface Routine<Body> {
  parameters: string[];
  body: Body;
}

export interface Definition extends Encoding {
  body: Statement[];
  /** What the spec states; the rest follows from the effects. */
  timing: { tuse: Map<string, number>; tnew?: number; busy?: number; waits?: boolean };
}

export interface ExceptionRules {
  at: Position;
  handler: number;
  lines: string;
  /** The bits that decide whether a word is reserved. */
  decodedMask: number;
  fetch: Statement[];
  reserved: Statement[];
  interrupt: Statement[];
  entry: Statement[];
}

export function emptySpec(): Spec {
  return {
    fields: new Map(),
    operandKinds: new Map(),
    registerNames: Array.from({ length: 32 }, () => []),
    registerPrefix: { number: '$', name: '$' },
    pseudo: packagePath('specs', 'pseudo', 'mars.yaml'),
    state: new Map(),
    functions: new Map(),
    procedures: new Map(),
    definitions: new Map(),
    included: [],
    idle: 'nop',
    delaySlot: false,
    byteOrder: 'little',
    overflow: 'wrap',
    addressing: 'bytes',
    links: 'bytes',
    text: { base: 0, words: 1024 },
    data: { base: 0, words: 1024 },
    requires: [],
    files: [],
    latency: { multiply: 0, divide: 0 },
    devices: [],
  };
}
