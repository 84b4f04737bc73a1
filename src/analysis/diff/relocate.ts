/** Carries a program over to a design with another reset address or delay slot. */

import { columnOf, type Program, type Trace } from '../../core/model/execution.js';
import { fieldOf, withField } from '../../isa/spec/encoding.js';
import type { Isa } from '../../isa/spec/isa.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import { goldenPath } from '../../trial/judge.js';
import { targetOf, withTarget, writtenBy } from '../../trial/shape.js';

export function takesSamePrograms(a: Isa, b: Isa): boolean {
  return a.text.base === b.text.base && a.delaySlot === b.delaySlot;
}

/** For each slot whose immediate goes on to be the target of a jump through a register, that target. */
function pointersIn({ golden, shapes, design }: Fuzzer, program: Program, maxSteps: number): Map<number, number> {
  const pointers = new Map<number, number>();
  const writers = new Map<number, number>();
  for (const { pc, word, registers } of goldenPath(golden, program, maxSteps)) {
    const shape = shapes.of(word);
    const via = shape?.via ? fieldOf(word, shape.via) : 0;
    const writer = writers.get(via);
    if (via !== 0 && writer !== undefined) pointers.set(writer, registers[via]);
    if (shape) writers.set(writtenBy(shape, word), (pc - design.isa.text.base) / 4);
  }
  return pointers;
}

function moved(from: Fuzzer, to: Isa, program: Program, maxSteps: number): Program {
  const { shapes, design } = from;
  const { isa } = design;
  const words = Array.from(program.words);
  const needsSlot = (word: number): boolean => to.delaySlot && !isa.delaySlot && !!shapes.of(word)?.jumps;
  const slots = [0];
  for (const word of words) slots.push(slots[slots.length - 1] + (needsSlot(word) ? 2 : 1));
  const newSlot = (slot: number): number => slots[slot] ?? slot;
  const pointers = pointersIn(from, program, maxSteps);
  const rewritten = (word: number, slot: number): number => {
    const { label, immediates: [immediate] = [] } = shapes.of(word) ?? {};
    if (label) return withTarget(to, label, word, newSlot(slot), newSlot(targetOf(isa, label, word, slot)));
    const pointer = pointers.get(slot);
    if (!immediate || pointer === undefined) return word;
    const shift = to.text.base + 4 * newSlot((pointer - isa.text.base) / 4) - pointer;
    return withField(word, immediate.field, fieldOf(word, immediate.field) + shift);
  };
  return {
    ...program,
    words: words.flatMap((word, slot) => [rewritten(word, slot), ...(needsSlot(word) ? [to.idle] : [])]),
  };
}

/** The registers and words that a run writes, in order. */
function targetsOf({ registers, memory, end }: Trace): string {
  const targets = [registers, memory].map((log) => columnOf(log, 'target'));
  return `${end} ${targets.join(' | ')}`;
}

/** A program that by the spec makes the same writes on `to`, but for addresses of code; undefined if there is none. */
export function relocate(program: Program, from: Fuzzer, to: Fuzzer, maxSteps: number): Program | undefined {
  const { isa } = to.design;
  const isAlike = takesSamePrograms(from.design.isa, isa);
  if (program.handler) return isAlike ? program : undefined;
  const result = isAlike ? program : moved(from, isa, program, maxSteps);
  const wanted = targetsOf(from.golden.run(program, maxSteps));
  const fits = to.isDefined({ program: result, stimulus: {} }, 2 * maxSteps);
  return fits && targetsOf(to.golden.run(result, 2 * maxSteps)) === wanted ? result : undefined;
}
