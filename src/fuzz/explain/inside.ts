/** What a finding shows from inside the design. */
import type { Design } from '../../design/design.js';
import { variable } from '../../model/build.js';
import type { Term } from '../../model/term.js';
import type { Finding, SignalValue } from '../../result/result.js';
import type { Mismatch, Step } from '../judge.js';
import type { Culprit } from './culprit.js';
import { type Drivers, findDrivers } from './drivers.js';
import type { Recording } from './recording.js';

export interface Inside extends Pick<Finding, 'cycle' | 'values'>, Omit<Drivers, 'involved'> {}

function valuesIn({ cpu }: Design, recording: Recording, cycle: number): SignalValue[] {
  return [...cpu.model.wires].flatMap(
    ([
      name,
      {
        role,
        value: { width },
      },
    ]) => {
      if (role !== 'control' && role !== 'unit') return [];
      const bitsPerDigit = role === 'control' ? 1 : 4;
      const digits = recording.value(variable(name, width), cycle).toString(2 ** bitsPerDigit);
      return [{ name, role, value: digits.padStart(Math.ceil(width / bitsPerDigit), '0') }];
    },
  );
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
  culprit: Culprit,
  cycle: number,
): Term | undefined {
  const ports = (observed ?? expected)?.stream === 'memory' ? cpu.memoryWrites : cpu.registerWrites;
  const port = ports.find(({ enable }) => recording.value(enable, cycle)) ?? ports.at(0);
  if (!port || culprit.symptom !== 'target')
    return culprit.symptom === 'flow' ? cpu.fetch : port?.[culprit.symptom as 'value'];
  return 'index' in port ? port.index : port.address;
}

export function lookInside(
  design: Design,
  recording: Recording,
  path: Step[],
  mismatch: Mismatch,
  culprit: Culprit,
): Inside {
  const { expected, observed } = mismatch;
  const { step, symptom } = culprit;
  const stray = symptom === 'flow' ? strayFetch(design, recording, path, step) : undefined;
  const pipelined = stray === undefined ? observed?.time : Math.max(stray - 1, 0);
  const cycle = design.cpu.timing === 'single-cycle' ? step : pipelined;
  if (cycle === undefined) return { sources: [], unknowns: [] };
  const values = valuesIn(design, recording, cycle);
  const start = wrongOutput(design, recording, mismatch, culprit, cycle);
  const good = new Set([...(path[step]?.registers ?? []), expected?.value ?? 0].map(BigInt));
  if (observed) good.delete(BigInt(observed.value));
  const drivers = start && findDrivers(design.cpu.model, recording, start, stray ?? cycle, good);
  if (!drivers) return { cycle, values, sources: [], unknowns: [] };
  const { sources, unknowns, involved } = drivers;
  const marked = values.map((value) => (involved.has(value.name) ? { ...value, involved: true } : value));
  return { cycle, values: marked, sources, unknowns };
}
