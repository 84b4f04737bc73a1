/** The order on test cases that every shrinking step must go down, so that shrinking ends. */

import type { TestCase } from '../../core/model/execution.js';
import { fieldOf } from '../../isa/spec/encoding.js';
import { isLabel } from '../../isa/spec/labels.js';
import type { Operand } from '../../isa/spec/parts.js';
import type { Constants } from '../constants.js';
import { type Shapes, targetOf } from '../shape.js';

const BACKWARD = 8;

function countOnes(value: number): number {
  return value === 0 ? 0 : 1 + countOnes(value & (value - 1));
}

function operandSize(shapes: Shapes, operand: Operand, word: number, slot: number): number {
  const { kind, field } = operand;
  const value = fieldOf(word, field);
  if (kind === 'register' || kind === 'index') return value;
  if (isLabel(operand)) {
    const distance = targetOf(shapes.isa, operand, word, slot) - slot;
    return distance > 0 ? distance : BACKWARD - distance;
  }
  const negative = kind === 'signed' && value >>> (field.width - 1) === 1;
  const magnitude = negative ? 2 ** field.width - value : value;
  return 32 - Math.clz32(magnitude) + 2 * countOnes(magnitude) + Number(negative);
}

/** Compared entry by entry. */
export function sizeOf({ program, stimulus }: TestCase, shapes: Shapes, constants: Constants): number[] {
  const { words, handler = [], data = [] } = program;
  const { unknowns = 0, fixed, interrupts = [], resetAfter = 0 } = stimulus;
  let instructions = 0;
  let computing = 0;
  let operands = 0;
  for (let slot = 0; slot < words.length; slot++) {
    const word = words[slot];
    const shape = word === shapes.isa.idle ? undefined : shapes.of(word);
    if (word !== shapes.isa.idle) instructions++;
    if (!shape) continue;
    // A register loaded with 0 looks as if it had never been written, which hides the fault from the reader.
    const loadsZero = shape.immediates.every(({ field }) => fieldOf(word, field) === 0);
    if (loadsZero || !constants.isLoad(shape, word)) computing++;
    for (const operand of shape.instruction.operands) operands += operandSize(shapes, operand, word, slot);
  }
  const events = interrupts.length + Math.sign(resetAfter) + Math.sign(data.length);
  const timing = interrupts.reduce((sum, cycle) => sum + cycle, resetAfter);
  // A fault of the idle word shows in an empty program too, which would tell the reader nothing.
  const length = words.length + handler.length || Number.POSITIVE_INFINITY;
  const dataSize = Array.from(data).reduce((sum, word) => sum + 1 + countOnes(word | 0), 0);
  return [events, length, instructions, computing, operands, dataSize, timing, Math.min(unknowns, 2) + (fixed ? 3 : 0)];
}

export function isSmaller(a: number[], b: number[]): boolean {
  const first = a.findIndex((entry, index) => entry !== b[index]);
  return first >= 0 && a[first] < b[first];
}
