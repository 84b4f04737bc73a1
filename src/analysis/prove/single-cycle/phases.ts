/** The cycles that one instruction takes. */
import { all, and, eq, firstOf, not, TRUE, variable } from '../../../core/model/build.js';
import type { Cpu } from '../../../core/model/cpu.js';
import { frame, type State } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { MOST_PHASES, type Rhythm } from '../../../discover/pipeline/rhythm.js';
import { inputsOf, mapWrite, portsOf, type Streams } from '../state/ports.js';
import type { WriteTerms } from '../state/spec.js';

export interface Phases {
  /** A term over the model's names, as it stands in the first cycle. */
  value(term: Term): Term;
  /** One entry for each port in each cycle. */
  ports: Streams;
  /** The state in any one of the cycles, and that in which the next instruction begins. */
  during: State;
  after: State;
  /** It does begin within `MOST_PHASES` cycles. */
  ends: Term;
}

function firstState(cases: (readonly [Term, State])[], otherwise: State): State {
  const choose = (part: (state: State) => Term): Term =>
    firstOf(
      cases.map(([when, state]) => [when, part(state)]),
      part(otherwise),
    );
  return {
    register: (name) => choose((state) => state.register(name)),
    memory: (name) => (at) => choose((state) => state.memory(name)(at)),
  };
}

export function phasesOf(
  cpu: Cpu,
  { phase }: Rhythm,
  before: State,
  inputs = (cycle: number) => inputsOf(cpu, cycle === 0 ? '' : `phase ${cycle} `),
): Phases {
  const { registers, memory } = portsOf(cpu);
  const ports: Streams = { registers: [], memory: [] };
  const [during, after]: [Term, State][][] = [[], []];
  let state = before;
  let goesOn = TRUE;
  let first: Phases['value'] | undefined;
  for (let cycle = 0; cycle < (phase ? MOST_PHASES : 1); cycle++) {
    const { value, next } = frame(cpu.model, state, inputs(cycle));
    const taken = (port: WriteTerms): WriteTerms => ({
      ...mapWrite(port, value),
      enable: and(goesOn, value(port.enable)),
    });
    first ??= value;
    ports.registers.push(...registers.map(taken));
    ports.memory.push(...memory.map(taken));
    if (cycle > 0) during.push([all([goesOn, variable(`in phase ${cycle}`, 1)]), state]);
    const ends = phase ? eq(next.register(phase.register.name), phase.first) : TRUE;
    after.push([ends, next]);
    goesOn = and(goesOn, not(ends));
    state = next;
  }
  return {
    value: first as Phases['value'],
    ports,
    during: firstState(during, before),
    after: firstState(after, state),
    ends: not(goesOn),
  };
}
