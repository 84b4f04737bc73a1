/** What a finding shows from inside the design. */

import type { Position } from '../../core/input/diagnostic.js';
import { variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { SignalValue } from '../../core/result/finding.js';
import { HANG_CYCLES } from '../../engine/protocol.js';
import { hexWord } from '../../isa/asm/hex.js';
import type { Design } from '../../isa/design/design.js';
import type { Mismatch, Step } from '../../trial/judge.js';
import type { Culprit } from './culprit.js';
import { floatingOrigin, invalidBits, nextValuesOf } from './floating.js';
import type { Recording } from './recording.js';

export interface Inside {
  /** The cycle in which the fault shows, and the output that shows it. */
  cycle?: number;
  output?: Term;
  /** Where a floating value starts that reaches that output. */
  floating?: Position;
}

/** The first step of a path that the design does not fetch, and the cycle in which it fetches something else. */
export interface Stray {
  step: number;
  cycle: number;
  /** The word of the program that it fetches instead. A pipeline may drop that, so there it is not known. */
  slot?: number;
}

export function valuesIn({ cpu }: Design, recording: Recording, cycle: number, involved?: Set<string>): SignalValue[] {
  return [...cpu.model.wires].flatMap(([name, wire]) => {
    const { role } = wire;
    if (role !== 'control' && role !== 'unit') return [];
    const { width } = wire.value;
    const bitsPerDigit = role === 'control' ? 1 : 4;
    const spell = (bits: bigint): string =>
      bits.toString(2 ** bitsPerDigit).padStart(Math.ceil(width / bitsPerDigit), '0');
    const invalid = spell(invalidBits(wire, recording, cycle));
    const value = spell(recording.value(variable(name, width), cycle)).replace(/./g, (digit, i) =>
      invalid[i] === '0' ? digit : 'x',
    );
    return [{ name, role, value, involved: involved?.has(name) }];
  });
}

/** Undefined if the design fetches all of the path. A pipeline may fetch other words in between, and drop them. */
export function strayFetch({ cpu, isa }: Design, recording: Recording, path: Step[]): Stray | undefined {
  let [step, due] = [0, 0];
  const slotOf = (index: number): number => (path[index]?.pc - isa.text.base) / 4;
  for (let cycle = 0, advanced = 0; step < path.length && cycle < advanced + HANG_CYCLES; cycle++) {
    const slot = Number(recording.value(cpu.fetch, cycle));
    if (slot === slotOf(step)) [step, advanced, due] = [step + 1, cycle + 1, cycle + 1];
    else if (cpu.timing === 'single-cycle') return { step, cycle, slot };
    else if (slot === slotOf(step - 1) && due === cycle) due++;
  }
  return step < path.length ? { step, cycle: due } : undefined;
}

/** A phrase that says where the design went instead, if that is known and near. */
export function strayTarget({ isa: { text } }: Design, path: Step[], { step, slot }: Stray): string[] {
  if (slot === undefined || slot >= text.words) return [];
  return [`fetching ${hexWord(text.base + 4 * slot)} in place of ${hexWord(path[step].pc)}`];
}

function wrongOutput(
  { cpu }: Design,
  recording: Recording,
  { expected, observed }: Mismatch,
  { symptom }: Culprit,
  cycle: number,
): Term | undefined {
  const ports = (observed ?? expected)?.stream === 'memory' ? cpu.memoryWrites : cpu.registerWrites;
  const port = ports.find(({ enable }) => recording.value(enable, cycle)) ?? ports.at(0);
  if (symptom === 'flow') return cpu.fetch;
  if (!port || symptom !== 'target') return port?.[symptom as Exclude<typeof symptom, 'target'>];
  return 'index' in port ? port.index : port.address;
}

export function lookInside(
  design: Design,
  recording: Recording,
  mismatch: Mismatch,
  culprit: Culprit,
  stray?: Stray,
): Inside {
  const { step, symptom } = culprit;
  const { model, timing } = design.cpu;
  const single = timing === 'single-cycle';
  const shown = symptom === 'flow' ? (single ? step + 1 : stray?.cycle) : single ? step : mismatch.observed?.time;
  const output = wrongOutput(design, recording, mismatch, culprit, shown ?? 0);
  if (shown === undefined || !output) return { output };
  const floating =
    symptom === 'flow'
      ? floatingOrigin(model, recording, nextValuesOf(model, output), shown - 1)
      : floatingOrigin(model, recording, [output], shown);
  return { cycle: single ? step : shown, output, floating };
}
