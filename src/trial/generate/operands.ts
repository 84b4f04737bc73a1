/** Fills in the registers and numbers of an instruction. Jump targets are left to `jumps.ts`. */
import { fieldOf, insert, signExtended } from '../../isa/spec/encoding.js';
import type { Shape } from '../shape.js';
import type { Blend } from './blend.js';
import type { Draft } from './draft.js';
import { inSlot } from './slots.js';

/** For each of 16 draws, how far back a source was written. Draw 0 gives `$0`, and those from 10 on any register. */
const DISTANCES = Int32Array.of(1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 1, 1, 1, 1, 1, 1);

/** All ones for a negative number, else 0. Choosing by masks spares a mispredicted branch for every operand. */
function negativeMask(value: number): number {
  return value >> 31;
}

/** Mostly a register that was just written, so that programs are dense in dependences. It uses nine random bits. */
function pickSource(draft: Draft, bits: number): number {
  const roll = bits & 15;
  const recent = draft.recent(DISTANCES[roll]) & negativeMask(roll - 10);
  return (recent | (draft.palette.registers[(bits >> 4) & 31] & negativeMask(recent - 1))) & negativeMask(-roll);
}

/** Now and then `$0`. It uses nine random bits. */
function pickDestination({ palette }: Draft, bits: number): number {
  return palette.registers[(bits >> 4) & 31] & (negativeMask(-(bits & 15)) | palette.sparesZero);
}

/** One time in eight it is next to the register's own value, which finds the edges of comparisons. */
function pickImmediate(draft: Draft, values: Blend, register: number): number {
  const choice = draft.random.bits();
  const usual = values.value(choice, draft.random.bits());
  const near = (draft.value(register) + ((choice >> 10) & 1) - ((choice >> 11) & 1)) | 0;
  return usual ^ ((usual ^ near) & negativeMask((choice >>> 29) - 1));
}

export function fitsSigned(value: number, width: number): boolean {
  return signExtended(value, width) === (value | 0);
}

/**
 * Makes a load or store reach `address`, from its present base register if the offset can span the distance. If no
 * register is near enough, the word reaches elsewhere and `Draft.reached` is false.
 */
export function withAddress(draft: Draft, shape: Shape, word: number, address: number): number {
  if (!shape.address) return word;
  const { base, offset, unit } = shape.address;
  const sum = unit === 1 ? address : address >>> 2;
  let register = fieldOf(word, base);
  draft.reached = true;
  for (let tries = 0; !fitsSigned(sum - draft.value(register), offset.width); tries++) {
    if (tries < 2 && register !== 0) register = draft.palette.register();
    else if (fitsSigned(sum, offset.width)) register = 0;
    else if (register !== draft.pointer && tries < 4) register = draft.pointer;
    else {
      draft.reached = false;
      break;
    }
  }
  draft.lastAddress = address;
  return insert(insert(word, base, register), offset, sum - draft.value(register));
}

/** The word is signed. */
export function randomOperands(draft: Draft, shape: Shape): number {
  const { random, palette } = draft;
  const { address } = shape;
  const slots = draft.slots[shape.number];
  const { moreSources, moreImmediates } = slots;
  const bits = random.bits();
  const first = pickSource(draft, bits);
  let word = slots.match | inSlot(slots.first, first) | inSlot(slots.second, pickSource(draft, bits >> 9));
  word |= inSlot(slots.destination, pickDestination(draft, bits >> 18));
  word |= inSlot(slots.immediate, pickImmediate(draft, slots.immediate.values, first));
  for (let i = 0; i < moreSources.length; i++) word |= inSlot(moreSources[i], pickSource(draft, random.bits()));
  for (let i = 0; i < moreImmediates.length; i++)
    word = insert(word, moreImmediates[i].field, pickImmediate(draft, moreImmediates[i].values, first));
  if (!address) return word;
  const again = (draft.lastAddress & ~3) | (random.below(4) & -address.bytes);
  return withAddress(draft, shape, word, random.oneIn(4) ? again : palette.address(address.bytes));
}

/** Operands with which most instructions hand on the value of `register`, or the one last stored, unchanged. */
export function passingOperands(draft: Draft, shape: Shape, register: number): number {
  const { sources, destination, address } = shape;
  let word = shape.instruction.match;
  if (destination) word = insert(word, destination, draft.palette.register());
  const data = sources.filter((field) => field !== address?.base);
  if (data.length > 0) word = insert(word, draft.random.pick(data), register);
  return withAddress(draft, shape, word, draft.lastAddress & ~3);
}
