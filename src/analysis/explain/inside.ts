/** What a finding shows from inside the design. */

import type { Position } from '../../core/input/diagnostic.js';
import { variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Finding, SignalValue } from '../../core/result/finding.js';
import type { Design } from '../../isa/design/design.js';
import type { Mismatch, Step } from '../../trial/judge.js';
import type { Culprit } from './culprit.js';
import { findDrivers } from './drivers.js';
import { floatingOrigin, invalidBits, nextValuesOf } from './floating.js';
import type { Recording } from './recording.js';

export interface Inside extends Pick<Finding, 'cycle' | 'values'> {
  sources: Position[];
  unknowns: Position[];
  /** Where a floating value starts that reaches the wrong output. */
  floating?: Position;
}

const MAX_SOURCES = 5;

function valuesIn({ cpu }: Design, recording: Recording, cycle: number, involved?: Set<string>): SignalValue[] {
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
    return [{ name, role, value, involved: involved?.has(name) || undefined }];
  });
}

/** The cycle in which the design fetches something else than the step after `step`. */
function strayFetch({ cpu, isa }: Design, recording: Recording, path: Step[], step: number): number {
  if (cpu.timing === 'single-cycle') return step + 1;
  let last = -1;
  for (let cycle = 0, fetched = 0; cycle < path.length * 16; cycle++) {
    const slot = Number(recording.value(cpu.fetch, cycle));
    if (slot === last) continue;
    if (slot !== (path[fetched++]?.pc - isa.text.base) / 4) return cycle;
    last = slot;
  }
  return 0;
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
  path: Step[],
  mismatch: Mismatch,
  culprit: Culprit,
  hazard: boolean,
): Inside {
  const { expected, observed } = mismatch;
  const { step, symptom } = culprit;
  const single = design.cpu.timing === 'single-cycle';
  const shown = symptom === 'flow' ? strayFetch(design, recording, path, step) : single ? step : observed?.time;
  if (shown === undefined) return { sources: [], unknowns: [] };
  const start = wrongOutput(design, recording, mismatch, culprit, shown);
  const wrong = observed && BigInt(observed.value);
  const good = new Set([...(path[step]?.registers ?? []), expected?.value ?? 0].map(BigInt));
  good.delete(wrong ?? 0n);
  const drivers = start && findDrivers(design.cpu.model, recording, start, shown, { good, wrong, hazard });
  const { suspects = [], unknowns = [], involved } = drivers ?? {};
  // In a pipeline, things went wrong some cycles before they showed.
  const cycle = single ? step : (suspects[0]?.cycle ?? shown);
  const sources = suspects.slice(0, MAX_SOURCES).map(({ at }) => at);
  const { model } = design.cpu;
  const floating =
    start && symptom === 'flow'
      ? floatingOrigin(model, recording, nextValuesOf(model, start), shown - 1)
      : floatingOrigin(model, recording, start ? [start] : [], shown);
  return { cycle, values: valuesIn(design, recording, cycle, involved), sources, unknowns, floating };
}
