/** The instructions with which probes put a number into a register. Any of them may be broken or missing. */
import type { Isa } from '../isa/spec/isa.js';
import { fill, probe, type Shape } from '../trial/shape.js';
import { shapesOf } from '../trial/sketch.js';

export interface Loader {
  shape: Shape;
  word(register: number, number: number): number;
  /** What the spec leaves in the register. */
  value(number: number): number;
}

const SAMPLE = 0x5a3;

/** Those that load the number as it is come first. */
export function loadersOf(isa: Isa): Loader[] {
  const loaders = shapesOf(isa).all.flatMap((shape): Loader[] => {
    const { destination, immediates, jumps, instruction } = shape;
    const { register } = instruction.effects;
    if (!destination || !register || jumps || immediates.length !== 1 || immediates[0].field.width < 12) return [];
    const word = (target: number, number: number): number => fill(shape, target, 0, number);
    const value = (number: number): number => probe(register.value, word(1, number), 0) >>> 0;
    return value(0) === 0 && value(SAMPLE) === SAMPLE * value(1) && value(1) !== 0 ? [{ shape, word, value }] : [];
  });
  return loaders.sort((a, b) => a.value(1) - b.value(1));
}
