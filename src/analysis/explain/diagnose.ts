/** Turns a minimal failing test case into a finding. */

import type { TestCase } from '../../core/model/execution.js';
import { variablesOf } from '../../core/model/walk.js';
import type { Finding, FindingKind } from '../../core/result/finding.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { Avoidance } from '../../trial/generate/avoidance.js';
import type { Mismatch, Step } from '../../trial/judge.js';
import { witnessOf, writeOf } from '../../trial/witness.js';
import { excerptOf } from '../diagram/diagram.js';
import { findCulprit } from './culprit.js';
import { findHazard } from './hazard.js';
import { lookInside } from './inside.js';
import { Recording } from './recording.js';

export interface Diagnosis {
  finding: Finding;
  /** What the finding's program executes. */
  path: Step[];
  /** Equal for two diagnoses of what is most likely one bug. */
  signature: string;
  /** What should keep later programs from showing the same bug, and wider measures for when it does not. */
  avoid: Avoidance[];
}

const OTHER_UNKNOWNS = [0, 1, 2, 3, 4, 5];

/** The instruction that last set what the one at `step` reads from outside the register file, as `mult` does for `mfhi`. */
function hiddenWriter({ shapes }: Fuzzer, path: Step[], step: number): string | undefined {
  const value = shapes.of(path[step]?.word)?.instruction.effects.register?.value;
  const read = variablesOf(value ? [value] : []).map(({ name }) => name);
  const earlier = path.slice(0, step).map(({ word }) => shapes.of(word)?.instruction);
  return earlier.findLast((instruction) => read.some((name) => instruction?.effects.state.has(name)))?.name;
}

/** Other instructions that, put in the culprit's place, are expected to do the same and go wrong in the same way. */
function lookAlikes(fuzzer: Fuzzer, test: TestCase, { pc, word }: Step, mismatch: Mismatch): string[] {
  const { shapes, design, judge } = fuzzer;
  const own = shapes.of(word)?.instruction;
  const slot = (pc - design.isa.text.base) / 4;
  if (!own || !(slot < test.program.words.length)) return [];
  const writes = (of?: Mismatch): string => JSON.stringify([writeOf(of?.expected), writeOf(of?.observed)]);
  const alike = design.isa.instructions.filter(({ mask, match, name }) => {
    if (name === own.name || mask !== own.mask) return false;
    const words = Array.from(test.program.words).with(slot, ((word & ~mask) | match) >>> 0);
    return (
      writes(judge.judge({ ...test, program: { ...test.program, words } }, mismatch.steps + 1)) === writes(mismatch)
    );
  });
  return alike.map(({ name }) => name);
}

function kindOf({ judge }: Fuzzer, test: TestCase, mismatch: Mismatch): FindingKind {
  if (test.stimulus.resetAfter !== undefined) return 'reset';
  const passesWith = (unknowns: number): boolean =>
    !judge.judge({ ...test, stimulus: { ...test.stimulus, unknowns, fixed: undefined } }, mismatch.steps + 1);
  if (OTHER_UNKNOWNS.some(passesWith)) return 'undefined-value';
  return mismatch.hang ? 'hang' : 'divergence';
}

function withCause(kind: FindingKind, message: string, { stimulus }: TestCase): string {
  if (kind === 'reset') return `${message} after a reset in cycle ${stimulus.resetAfter}: reset misses some state`;
  if (kind === 'undefined-value') return `${message}; that depends on an x, or on state that nothing has set`;
  return kind === 'hang' ? `the design hangs: ${message}` : message;
}

export function diagnose(fuzzer: Fuzzer, test: TestCase, mismatch: Mismatch): Diagnosis {
  const { design, shapes, runner } = fuzzer;
  const path = fuzzer.judge.path(test, mismatch.steps);
  const pipelined = design.cpu.timing === 'pipelined';
  const kind = kindOf(fuzzer, test, mismatch);
  const culprit = findCulprit(shapes, path, mismatch, !pipelined);
  const step = path[culprit.step];
  const name = shapes.of(step?.word ?? 0)?.instruction.name ?? 'nop';
  // Padding would also move an interrupt's victim, so only programs without a handler can be tried with it.
  const mayBeHazard = pipelined && kind !== 'reset' && !(mismatch.verdict && test.program.handler);
  const hazard = mayBeHazard ? findHazard(fuzzer, test, path) : undefined;
  const verdict = hazard ? undefined : mismatch.verdict;
  const writer = culprit.symptom === 'value' ? hiddenWriter(fuzzer, path, culprit.step) : undefined;
  const alike = verdict || hazard || writer || !step ? [] : lookAlikes(fuzzer, test, step, mismatch);
  const instructions = verdict?.instructions ?? hazard?.instructions ?? (writer ? [writer, name] : [name, ...alike]);
  const own = `${name} ${culprit.fault}${writer ? ` after ${writer}` : ''}`;
  const inside =
    runner && lookInside(design, new Recording(runner, test), path, mismatch, culprit, hazard !== undefined);
  const fault = verdict?.message ?? hazard?.message ?? own;
  const floating = inside?.floating;
  const message = floating
    ? `${fault}; a floating or error value starts at ${floating.detail}`
    : withCause(kind, fault, test);
  const unknowns = kind === 'undefined-value' ? (inside?.unknowns ?? []) : [];
  const finding: Finding = {
    kind,
    message,
    instructions: [...new Set(instructions)],
    signals: [],
    program: witnessOf(design.isa, test.program),
    stimulus: test.stimulus,
    expected: writeOf(mismatch.expected),
    observed: writeOf(mismatch.observed),
    cycle: inside?.cycle,
    values: inside?.values,
    sources: floating ? [floating] : [...unknowns.slice(0, 2), ...(inside?.sources ?? [])],
    diagram: runner && excerptOf(design, runner, test, mismatch.observed?.time),
    design: design.name,
  };
  const diagnosis = (signature: string, ...avoid: Avoidance[]): Diagnosis => ({ finding, path, signature, avoid });
  if (kind === 'reset') return diagnosis(kind, { resets: true });
  if (verdict?.topic) return diagnosis(verdict.topic, { topics: [verdict.topic] });
  if (hazard) return diagnosis(hazard.signature, ...hazard.avoid.map((dependence) => ({ dependences: [dependence] })));
  const avoided = [...instructions.slice(0, 1), ...alike];
  return diagnosis(avoided[0] ?? message, { instructions: avoided }, { instructions: [...avoided, ...instructions] });
}

/** The shrunk and explained failure, if `test` is defined and the design gets it wrong. */
export function investigate(fuzzer: Fuzzer, test: TestCase): Diagnosis | undefined {
  const minimal = fuzzer.minimise(test);
  return minimal && diagnose(fuzzer, minimal.test, minimal.mismatch);
}

export function confirm(fuzzer: Fuzzer, test: TestCase): Finding | undefined {
  return investigate(fuzzer, test)?.finding;
}
