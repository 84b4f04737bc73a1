/** Fills in the registers and numbers of an instruction. Jump targets are left to `jumps.ts`. */
import { fieldOf, withField } from '../../isa/encoding.js';
import type { Shape } from '../shape.js';
import type { Draft } from './draft.js';

/** Mostly a register that was just written, so that programs are dense in dependences. */
function pickSource(draft: Draft): number {
  const roll = draft.random.below(16);
  if (roll === 0) return 0;
  return (roll < 10 ? draft.recent(roll < 5 ? 1 : roll < 8 ? 2 : 3) : 0) || draft.palette.register();
}

export function pickDestination(draft: Draft): number {
  return draft.random.oneIn(16) ? 0 : draft.palette.register();
}

function fitsSigned(value: number, width: number): boolean {
  return (value << (32 - width)) >> (32 - width) === value;
}

/** Makes a load or store reach `address`, from its present base register if the offset can span the distance. */
export function withAddress(draft: Draft, shape: Shape, word: number, address: number): number {
  if (!shape.address) return word;
  const { base, offset } = shape.address;
  let register = fieldOf(word, base);
  for (let tries = 0; register !== 0 && !fitsSigned(address - draft.value(register), offset.width); tries++) {
    register = tries < 2 ? draft.palette.register() : 0;
  }
  draft.lastAddress = address;
  return withField(withField(word, base, register), offset, address - draft.value(register));
}

export function randomOperands(draft: Draft, shape: Shape): number {
  const { random, palette } = draft;
  const { sources, destination, immediates, address } = shape;
  let word = shape.instruction.match;
  if (destination) word = withField(word, destination, pickDestination(draft));
  for (let i = 0; i < sources.length; i++) word = withField(word, sources[i], pickSource(draft));
  for (let i = 0; i < immediates.length; i++) {
    const { field } = immediates[i];
    // An immediate next to the register's own value finds the edges of comparisons.
    const near = sources.length > 0 && random.oneIn(8);
    const value = near ? draft.value(fieldOf(word, sources[0])) + random.below(3) - 1 : palette.immediate(field.width);
    word = withField(word, field, value);
  }
  if (!address) return word;
  const again = (draft.lastAddress & ~3) | (random.below(4) & -address.bytes);
  return withAddress(draft, shape, word, random.oneIn(4) ? again : palette.address(address.bytes));
}

/** Operands with which most instructions hand on the value of `register`, or the one last stored, unchanged. */
export function passingOperands(draft: Draft, shape: Shape, register: number): number {
  const { sources, destination, address } = shape;
  let word = shape.instruction.match;
  if (destination) word = withField(word, destination, draft.palette.register());
  const data = sources.filter((field) => field !== address?.base);
  if (data.length > 0) word = withField(word, draft.random.pick(data), register);
  return withAddress(draft, shape, word, draft.lastAddress & ~3);
}
