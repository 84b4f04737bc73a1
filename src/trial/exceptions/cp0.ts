/** The programmer's view of coprocessor 0 and the timers, which handlers are written against. */
import { spell } from '../../isa/spec/encoding.js';
import type { Isa } from '../../isa/spec/isa.js';
import type { Device } from '../../isa/spec/parts.js';

export const [SR, CAUSE, EPC] = [12, 13, 14];
/** Where IM starts in SR, and IP in Cause. */
export const LINES_SHIFT = 10;
export const ALL_LINES = 0x3f;
export const [SR_IE, SR_EXL] = [1, 2];
export const CAUSE_CODE = 0x7c;

/** Byte offsets in a timer, and the bits of CTRL. */
export const [CTRL, PRESET, COUNT] = [0, 4, 8];
export const [TIMER_ENABLE, TIMER_REPEATS, TIMER_UNMASKED] = [1, 2, 8];

/** `$k0` and `$k1` belong to the handler. The program may leave in the next two where to go on after the next exceptions. */
export const [K0, K1, RESUME, RESUME_LATER] = [26, 27, 28, 29];

const STATE = ['IM', 'IE', 'EXL', 'EPC', 'ExcCode'];
const INSTRUCTIONS = ['mfc0', 'mtc0', 'eret', 'ori', 'lui', 'andi', 'addi', 'beq', 'jr', 'lw', 'sw'];

/** Whether a spec has exceptions in the manner of `p7`, and the instructions that it takes to test them. */
export function hasCp0({ exceptions, state, instructions }: Isa): boolean {
  const has = (wanted: string): boolean => instructions.some(({ name }) => name === wanted);
  return exceptions !== undefined && STATE.every((name) => state.has(name)) && INSTRUCTIONS.every(has);
}

/** The course's handlers acknowledge an interrupt with a byte store, so designs need take no other. */
export function acknowledgementIn({ instructions }: Isa): string {
  return instructions.some(({ name }) => name === 'sb') ? 'sb' : 'sw';
}

export function codeOf(cause: number): number {
  return (cause & CAUSE_CODE) >> 2;
}

export function isDelaySlotCause(cause: number): boolean {
  return cause >>> 31 === 1;
}

/** `spell` for one instruction set. */
export type Spell = (name: string, ...operands: number[]) => number;

export function speller(isa: Isa): Spell {
  return (name, ...operands) => spell(isa, name, ...operands);
}

export function deviceAt({ devices }: Isa, address: number): Device | undefined {
  for (const device of devices) if ((address - device.base) >>> 0 < 4 * device.words) return device;
  return undefined;
}

/** What drops a design's external interrupt line: a store by the handler, or the entry to it. */
export type LineKind = 'none' | 'stored' | 'automatic';
