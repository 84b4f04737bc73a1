/** The programmer's view of coprocessor 0 and the timers, which handlers are written against. */
import { encode } from '../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../isa/spec/isa.js';
import type { Device, Operand } from '../../isa/spec/parts.js';
import { namesCp0, probe, resumes } from '../shape.js';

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

/** A register's contents and a constant. Their bits meet in every way, and each has its top bit set in one pair. */
const SAMPLES = [
  [0x12345a3c, 0x96f0],
  [0xfedc8765, 0x3c5a],
];

function hasOperands({ operands }: Instruction, kinds: Operand['kind'][]): boolean {
  return operands.map(({ kind }) => kind).join() === kinds.join();
}

/** It writes `result` to its first operand. A constant of that `kind` is its last, and `sources` registers lie between. */
function computes(sources: 0 | 1, kind: Operand['kind'], result: (held: number, constant: number) => number) {
  const registers = [1, 2].slice(0, 1 + sources);
  return (each: Instruction): boolean => {
    const { register, load } = each.effects;
    if (!register || load || !hasOperands(each, [...registers.map(() => 'register' as const), kind])) return false;
    return SAMPLES.every(([held, constant]) => {
      const word = encode(each, [...registers, constant]);
      return probe(register.index, word, held) === 1 && probe(register.value, word, held) === result(held, constant);
    });
  };
}

function branchesIfEqual(each: Instruction): boolean {
  const { jump, register } = each.effects;
  if (!jump || jump.annuls || register || !hasOperands(each, ['register', 'register', 'relative'])) return false;
  const isTaken = (a: number, b: number, held: number): boolean =>
    probe(jump.taken, encode(each, [a, b, 0]), held) === 1;
  return SAMPLES.every(([held]) => isTaken(1, 2, held) && !isTaken(1, 0, held) && !isTaken(0, 2, held));
}

/** The instructions that tests of exceptions are written with. The first of a spec that fits a role takes it. */
export const ROLES = {
  fromCp0: (each) => namesCp0(each) && each.effects.register !== undefined,
  toCp0: (each) => namesCp0(each) && each.effects.register === undefined,
  resume: resumes,
  load: ({ effects, timing }) => effects.load?.bytes === 4 && timing.reads.length === 1,
  store: ({ effects }) => effects.store?.bytes === 4,
  jump: ({ effects, operands }) => !!effects.jump && operands.length === 1 && operands[0].kind === 'register',
  or: computes(1, 'unsigned', (held, constant) => held | constant),
  and: computes(1, 'unsigned', (held, constant) => held & constant),
  add: computes(1, 'signed', (held, constant) => (held + ((constant << 16) >> 16)) | 0),
  upper: computes(0, 'unsigned', (_, constant) => constant << 16),
  ifEqual: branchesIfEqual,
} satisfies Record<string, (instruction: Instruction) => boolean>;

export type Role = keyof typeof ROLES;

/** Whether a spec has exceptions in the manner of `p7`, and the instructions that it takes to test them. */
export function hasCp0({ exceptions, state, instructions }: Isa): boolean {
  const hasState = exceptions !== undefined && STATE.every((name) => state.has(name));
  return hasState && Object.values(ROLES).every((fits) => instructions.some(fits));
}

/** The course's handlers acknowledge an interrupt with a byte store, so designs need take no other. */
function acknowledgementIn({ instructions }: Isa): Instruction | undefined {
  return instructions.find(({ effects }) => effects.store?.bytes === 1) ?? instructions.find(ROLES.store);
}

/** The course's programs reach the interrupt generator only to acknowledge, where the design does not do that itself. */
export function mayReachGenerator(isa: Isa, line: LineKind, instruction: Instruction): boolean {
  return line === 'stored' && (!instruction.effects.store || instruction === acknowledgementIn(isa));
}

/** Whether one of the instructions called `names` has one of `roles`. */
export function playsAny({ instructions }: Isa, roles: Role[], names: readonly string[] = []): boolean {
  return roles.some((role) => names.includes(instructions.find(ROLES[role])?.name ?? ''));
}

export function codeOf(cause: number): number {
  return (cause & CAUSE_CODE) >> 2;
}

export function isDelaySlotCause(cause: number): boolean {
  return cause >>> 31 === 1;
}

/** A word of the instruction that has a role. */
export type Spell = (role: Role | 'acknowledge', ...operands: number[]) => number;

/** For a spec that `hasCp0`. */
export function speller(isa: Isa): Spell {
  const cast = new Map(Object.entries(ROLES).map(([role, fits]) => [role, isa.instructions.find(fits)]));
  cast.set('acknowledge', acknowledgementIn(isa));
  return (role, ...operands) => encode(cast.get(role) as Instruction, operands);
}

export function deviceAt({ devices }: Isa, address: number): Device | undefined {
  for (const device of devices) if ((address - device.base) >>> 0 < 4 * device.words) return device;
  return undefined;
}

/** What drops a design's external interrupt line: a store by the handler, or the entry to it. */
export type LineKind = 'none' | 'stored' | 'automatic';
