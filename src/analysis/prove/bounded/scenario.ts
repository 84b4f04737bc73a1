/** Short programs with variables in them, and what the spec makes of them. */

import * as bv from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { decode } from '../../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../../isa/spec/isa.js';
import { labelValue } from '../../../isa/spec/labels.js';
import { capacityOf } from '../../../trial/judge.js';
import type { Shape } from '../../../trial/shape.js';
import type { Streams } from '../state/ports.js';
import { anySpecState, encodeTerms, execute, isInText, type SpecState, type SpecStep, slotOf } from '../state/spec.js';
import type { Subject } from '../subject.js';

/** An instruction with fixed registers. Its numbers are variables. */
export interface Use {
  shape: Shape;
  destination: number;
  /** One for each of `Shape.sources`. */
  sources: number[];
  /** If it jumps, then to this many words past the next instruction, and not to any address. */
  skip?: number;
}

/** In the order in which they run; a number is a whole word. */
export type Sequence = (Use | number)[];

/** One way through a sequence. Each word stands where the spec's PC finds it. */
export interface Scenario {
  assumptions: Term[];
  words: { slot: Term; word: Term }[];
  /** The slot after the last word. */
  resume: Term;
  /** The writes, all of which happen. The last in the subject's mark stream ends the run. */
  expected: Streams;
  final: SpecState;
}

/** What the first instruction's result is called from then on. */
export const RESULT: Term = bv.variable('the result of the first instruction', 32);

/** A jump to a variable address keeps this many words away from other code, so that no two words share a slot. */
export const CLEARANCE = 8;

interface Path extends Scenario {
  pc: Term;
  /** The address to go on at after this delay slot. */
  delayed?: Term;
  /** The first slot of each run of words. */
  runs: Term[];
}

/** Where scenarios start, with room before for the instructions that a finding needs to set the state up. */
export function startSlot({ design }: Subject): number {
  return Math.min(capacityOf(design.isa) >> 1, 48);
}

/** Only registers that the design's own instructions can set and show are taken to hold any value. */
export function startContents({ design, idioms }: Subject): SpecState {
  return anySpecState(design.isa, (name) => idioms.readerOf(name) !== undefined);
}

function wordOf({ design: { isa } }: Subject, use: Use, pc: Term, position: number): Term {
  const { shape, destination, sources, skip } = use;
  const values = shape.instruction.operands.map((operand) => {
    const { field, kind } = operand;
    if (kind === 'register') {
      return bv.constant(
        field.width,
        field === shape.destination ? destination : sources[shape.sources.indexOf(field)],
      );
    }
    if (skip !== undefined && kind === 'relative')
      return bv.constant(field.width, labelValue(operand, 0, 4 + 4 * skip));
    if (skip !== undefined && kind === 'absolute')
      return bv.resize(bv.add(slotOf(isa, pc), (isa.text.base >>> 2) + 1 + skip), field.width);
    return bv.variable(`${field.name} ${position === 0 ? 'first' : 'later'}`, field.width);
  });
  return encodeTerms(shape.instruction, values);
}

/** `path` once for each value that `condition` can have. */
function split(path: Path, condition: Term, effect: (path: Path) => Path): Path[] {
  const assuming = (fact: Term): Path => ({ ...path, assumptions: [...path.assumptions, fact] });
  if (condition.op === 'const') return [condition === bv.TRUE ? effect(path) : path];
  return [effect(assuming(condition)), assuming(bv.not(condition))];
}

/** Keeps a variable target in the ROM and away from the scenario's other words. */
function clearOfCode(isa: Isa, { runs }: Path, target: Term): Term[] {
  const slot = slotOf(isa, target);
  const isClear = (run: Term): Term => bv.not(bv.ult(bv.add(bv.sub(slot, run), CLEARANCE), 2 * CLEARANCE));
  return [isInText(isa, target), bv.ult(slot, capacityOf(isa) - CLEARANCE + 2), ...runs.map(isClear)];
}

function afterJump(isa: Isa, path: Path, jump: NonNullable<SpecStep['jump']>, fixed: Term | undefined): Path[] {
  const target = fixed ?? jump.target;
  const aimed = fixed ? [bv.eq(jump.target, fixed)] : clearOfCode(isa, path, target);
  const go = (each: Path): Path => ({
    ...each,
    runs: [...each.runs, slotOf(isa, target)],
    [isa.delaySlot ? 'delayed' : 'pc']: target,
  });
  const skipSlot = (each: Path): Path => ({ ...each, pc: each.delayed ?? each.pc, delayed: undefined });
  const ways = split({ ...path, assumptions: [...path.assumptions, ...aimed] }, jump.taken, go);
  return ways.flatMap((each) => split(each, jump.annuls, skipSlot));
}

function advance(subject: Subject, path: Path, word: Term, step: SpecStep, skip?: number): Path[] {
  const { isa } = subject.design;
  const following = bv.add(path.pc, 4);
  let paths: Path[] = [
    {
      ...path,
      assumptions: [...path.assumptions, step.defined],
      words: [...path.words, { slot: slotOf(isa, path.pc), word }],
      final: step.next,
      pc: path.delayed ?? following,
      delayed: step.jump && isa.delaySlot ? bv.add(following, 4) : undefined,
    },
  ];
  for (const [stream, write] of [
    ['registers', step.register],
    ['memory', step.store],
  ] as const) {
    if (!write) continue;
    const record = (p: Path): Path => ({ ...p, expected: { ...p.expected, [stream]: [...p.expected[stream], write] } });
    paths = paths.flatMap((each) => split(each, write.enable, record));
  }
  const { jump } = step;
  const fixed = skip === undefined ? undefined : bv.add(following, 4 * skip);
  if (jump) paths = paths.flatMap((each) => afterJump(isa, each, jump, fixed));
  return paths.filter(({ assumptions }) => !assumptions.includes(bv.FALSE));
}

/** With `opaque`, later instructions see the first one's result as `RESULT`, which may be anything. */
export function scenariosOf(subject: Subject, sequence: Sequence, opaque = false): Scenario[] {
  const { isa } = subject.design;
  const start = bv.constant(32, startSlot(subject));
  const pc = bv.constant(32, isa.text.base + 4 * startSlot(subject));
  const expected = { registers: [], memory: [] };
  let paths: Path[] = [
    { assumptions: [], words: [], resume: start, expected, final: startContents(subject), pc, runs: [start] },
  ];
  // The nop lets the last instruction finish before the mark, and fills its delay slot.
  for (const [position, item] of [...sequence, isa.idle, subject.marks.arrived].entries()) {
    const instruction = typeof item === 'number' ? (decode(isa, item) as Instruction) : item.shape.instruction;
    paths = paths.flatMap((path) => {
      const word = typeof item === 'number' ? bv.constant(32, item) : wordOf(subject, item, path.pc, position);
      const place = { word, pc: path.pc, inDelaySlot: path.delayed !== undefined };
      const result = opaque && position === 0 ? RESULT : undefined;
      const step = execute(isa, instruction, path.final, place, result);
      return advance(subject, path, word, step, typeof item === 'number' ? undefined : item.skip);
    });
  }
  return paths.map((path) => ({
    ...path,
    assumptions: [...new Set(path.assumptions)].filter((assumption) => assumption !== bv.TRUE),
    resume: slotOf(isa, path.pc),
  }));
}
