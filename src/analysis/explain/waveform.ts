import { add, constant, shift, variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Finding } from '../../core/result/finding.js';
import { fuzzerFor } from '../../discover/rig.js';
import type { Design } from '../../isa/design/design.js';
import { cycleLimit } from '../../trial/judge.js';
import { testOf } from '../../trial/witness.js';

export interface Wave {
  name: string;
  width: number;
  /** `port` is what cpucheck watches; the others are the design's own signals, with the finding's `path` first. */
  group: 'path' | 'port' | 'control' | 'unit' | 'other';
  /** One for each cycle. */
  values: bigint[];
}

/** A witness is short, but the design that it breaks may run on for ever. */
const MAX_CYCLES = 160;
const MAX_SIGNALS = 1500;

type Probe = Pick<Wave, 'name' | 'group'> & { term: Term };

function portProbes({ cpu, isa }: Design): Probe[] {
  const fetchAddress = add(shift('shl', cpu.fetch, constant(2, 2)), isa.text.base);
  const named = (prefix: string, ports: object[]): [string, Term | undefined][] =>
    ports.flatMap((port, index) =>
      Object.entries(port).map(([part, term]): [string, Term] => [`${prefix}${index || ''}.${part}`, term]),
    );
  const terms: [string, Term | undefined][] = [
    ['fetch', fetchAddress],
    ['interrupt.pc', cpu.interrupt?.pc],
    ['interrupt.line', cpu.interrupt && variable(cpu.interrupt.input, 1)],
    ...named('register', cpu.registerWrites),
    ...named('memory', cpu.memoryWrites),
  ];
  return terms.flatMap(([name, term]) => (term?.op ? { name, term, group: 'port' } : []));
}

function designProbes({ cpu: { model } }: Design): Probe[] {
  const wires = [...model.wires].flatMap(([name, { role, value }]): Probe[] =>
    role === 'internal' ? [] : [{ name, group: role ?? 'other', term: variable(name, value.width) }],
  );
  const registers = [...model.registers].map(
    ([name, { width }]): Probe => ({ name, group: 'other', term: variable(name, width) }),
  );
  return [...wires, ...registers];
}

/** The design's signals in each cycle of the finding's program. Empty if there is no program, or no way to look inside. */
export function waveformOf(design: Design, finding: Finding): Wave[] {
  const { runner } = fuzzerFor(design);
  if (!runner || !finding.program) return [];
  const own = designProbes(design);
  const path = (finding.path ?? []).flatMap((name) => own.find((probe) => probe.name === name) ?? []);
  const others = own.filter((probe) => !path.includes(probe)).slice(0, MAX_SIGNALS);
  const probes = [...path.map((probe): Probe => ({ ...probe, group: 'path' })), ...portProbes(design), ...others];
  const waves = probes.map(({ name, group, term }): Wave => ({ name, group, width: term.width, values: [] }));
  const test = testOf(finding.program, finding.stimulus);
  const limit = Math.min(
    cycleLimit(design.cpu, test.program.words.length),
    (finding.cycle ?? MAX_CYCLES) + 8,
    MAX_CYCLES,
  );
  const cycles = runner.run(test, limit).steps;
  runner.start(test);
  for (let cycle = 0; cycle < cycles; cycle++, runner.step()) {
    for (const [index, { term }] of probes.entries()) waves[index].values.push(runner.value(term));
  }
  return waves;
}
