/**
 * Terms that mark some bits of a word. Nearly always a word is marked as a whole or not at all, so these functions
 * keep such a mask as one repeated bit, and it costs simulation and proofs one bit.
 */
import { and, bit, constant, FALSE, mux, ne, not, or, repeat, sub, TRUE } from '../../core/model/build.js';
import { allOnes } from '../../core/model/operators.js';
import type { Term } from '../../core/model/term.js';

/** The one bit that every bit of `mask` is, if that is plain to see. */
export function uniformBit(mask: Term): Term | undefined {
  if (mask.width === 1) return mask;
  if (mask.op === 'sext' && mask.args[0].width === 1) return mask.args[0];
  if (mask.op !== 'const') return undefined;
  return mask.value === 0n ? FALSE : mask.value === allOnes(mask.width) ? TRUE : undefined;
}

function bitwise(operation: (...masks: Term[]) => Term, ...masks: Term[]): Term {
  const bits = masks.map(uniformBit);
  return bits.every((one) => one !== undefined) ? repeat(operation(...bits), masks[0].width) : operation(...masks);
}

export function union(...masks: Term[]): Term {
  return masks.reduce((a, b) => bitwise(or, a, b));
}

export function intersection(a: Term, b: Term): Term {
  return bitwise(and, a, b);
}

export function without(a: Term, b: Term): Term {
  return bitwise((kept, removed) => and(kept, not(removed)), a, b);
}

export function chooseMask(condition: Term, then: Term, otherwise: Term): Term {
  return bitwise((a, b) => mux(condition, a, b), then, otherwise);
}

export function anyBit(mask: Term): Term {
  if (mask.op === 'sext') return anyBit(mask.args[0]);
  return mask.op === 'concat' ? or(anyBit(mask.args[0]), anyBit(mask.args[1])) : ne(mask, 0);
}

/** The marked bits of `then` and the other bits of `otherwise`. */
export function blend(mask: Term, then: Term, otherwise: Term): Term {
  const whole = uniformBit(mask);
  return whole ? mux(whole, then, otherwise) : or(and(then, mask), and(otherwise, not(mask)));
}

/** The lowest marked bit and all above it, which is how far a carry spreads. */
export function upwards(mask: Term): Term {
  return uniformBit(mask) ? mask : or(mask, sub(constant(mask.width, 0), mask));
}

/** Whether the lowest bit of `mask` is in `part`, which lies within `mask`. */
export function startsWithin(mask: Term, part: Term): Term {
  return uniformBit(mask) ? bit(part, 0) : anyBit(and(part, sub(constant(mask.width, 0), mask)));
}
