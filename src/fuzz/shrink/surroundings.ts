/** Edits to what comes with the program: its stimulus, exception handler and data. */
import type { Stimulus, TestCase } from '../../model/execution.js';
import { splice } from '../splice.js';
import { SHORT } from './delete.js';
import type { Edit, Subject } from './subject.js';

function changed(test: TestCase, change: Stimulus): TestCase {
  return { ...test, stimulus: { ...test.stimulus, ...change } };
}

function smaller(value: number): number[] {
  return [...new Set([0, 1, 2, 3, 4, 5, value >> 1, value - 4, value - 1])].filter((less) => less >= 0 && less < value);
}

/** Deleting instructions moves the cycle in which an interrupt must come, so the two shrink together. */
function* retimedDeletions(subject: Subject, interrupts: number[]): Iterable<Edit> {
  const { words } = subject;
  for (let remove = 2 ** Math.floor(Math.log2(words.length)); remove >= 1; remove /= 2) {
    const shifts = words.length <= SHORT ? [1, 2, 3, 4, 6, 7, 11, 12] : [remove, remove + 1, remove + 2];
    for (let start = 0; start + remove <= words.length; start += remove) {
      const [deleted] = subject.spliced({ start, remove });
      for (const shift of shifts) {
        yield () => changed(deleted(), { interrupts: interrupts.map((cycle) => Math.max(cycle - shift, 0)) });
      }
    }
  }
}

export function* surroundings(subject: Subject): Iterable<Edit> {
  const { test } = subject;
  const { program, stimulus } = test;
  const { unknowns = 0, fixed, interrupts = [], resetAfter } = stimulus;
  const withStimulus =
    (change: Stimulus): Edit =>
    () =>
      changed(test, change);
  if (fixed) yield withStimulus({ fixed: undefined });
  for (const plainer of [0, 1]) if (plainer < unknowns) yield withStimulus({ unknowns: plainer });
  if (resetAfter !== undefined) {
    for (const sooner of smaller(resetAfter)) yield withStimulus({ resetAfter: sooner || undefined });
  }
  for (const [index, cycle] of interrupts.entries()) {
    yield withStimulus({ interrupts: interrupts.toSpliced(index, 1) });
    for (const sooner of smaller(cycle).filter((less) => less > (interrupts[index - 1] ?? -1))) {
      yield withStimulus({ interrupts: interrupts.with(index, sooner) });
    }
  }
  if (interrupts.length > 0) yield* retimedDeletions(subject, interrupts);
  if (program.data) yield () => ({ stimulus, program: { ...program, data: undefined } });
  const { handler } = program;
  if (!handler) return;
  yield () => ({ stimulus, program: { ...program, handler: undefined } });
  for (const remove of [4, 3, 2, 1]) {
    for (let start = 0; start + remove <= handler.length; start++) {
      yield () => ({ stimulus, program: { ...program, handler: splice(subject.shapes, handler, { start, remove }) } });
    }
  }
}
