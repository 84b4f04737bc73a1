/** Edits to what comes with the program: its stimulus, exception handler and data. */

import type { Stimulus, TestCase } from '../../core/model/execution.js';
import { fieldOf, withField } from '../../isa/spec/encoding.js';
import { dumpOf } from '../exceptions/dump.js';
import { splice } from '../splice.js';
import { SHORT } from './delete.js';
import type { Edit, Subject } from './subject.js';

/** Longer data is only cut short, since an edit for each word would take too long. */
const PLAIN_DATA = 64;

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

/** A handler that shows EPC and Cause goes on doing so, or the finding could not say what happened. */
function* handlerEdits({ test, shapes, words }: Subject, handler: number[]): Iterable<Edit> {
  const withHandler = (shorter?: number[]): TestCase => ({ ...test, program: { ...test.program, handler: shorter } });
  const shows = dumpOf(shapes, handler) !== undefined;
  yield () => withHandler(undefined);
  for (const remove of [8, 4, 3, 2, 1]) {
    for (let start = 0; start + remove <= handler.length; start++) {
      yield () => {
        const shorter = splice(shapes, handler, { start, remove });
        return shows && !dumpOf(shapes, shorter) ? test : withHandler(shorter);
      };
    }
  }
  // A handler that skips two words needs a word after the victim, and one that skips one does not.
  for (const [slot, word] of handler.entries()) {
    const field = shapes.of(word)?.immediates[0]?.field;
    if (!field || fieldOf(word, field) !== 8) continue;
    for (let start = 0; start < Math.min(words.length, SHORT); start++) {
      yield () => {
        const program = {
          words: splice(shapes, words, { start, remove: 1 }),
          handler: handler.with(slot, withField(word, field, 4)),
        };
        return { ...test, program: { ...test.program, ...program } };
      };
    }
  }
}

function* dataEdits(test: TestCase, data: number[]): Iterable<Edit> {
  const withData =
    (less?: number[]): Edit =>
    () => ({ ...test, program: { ...test.program, data: less } });
  yield withData(undefined);
  for (const length of smaller(data.length)) if (length > 0) yield withData(data.slice(0, length));
  if (data.length > PLAIN_DATA) return;
  for (const index of data.keys()) for (const word of [0, 1]) yield withData(data.with(index, word));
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
    yield withStimulus({ interrupts: interrupts.length > 1 ? interrupts.toSpliced(index, 1) : undefined });
    for (const sooner of smaller(cycle).filter((less) => less > (interrupts[index - 1] ?? -1))) {
      yield withStimulus({ interrupts: interrupts.with(index, sooner) });
    }
  }
  if (interrupts.length > 0) yield* retimedDeletions(subject, interrupts);
  if (program.data) yield* dataEdits(test, Array.from(program.data));
  if (program.handler) yield* handlerEdits(subject, Array.from(program.handler));
}
