/** Tells CPUs that work on one instruction at a time from pipelines. */

import { and, ne } from '../../core/model/build.js';
import { flattener } from '../../core/model/frame.js';
import type { Term } from '../../core/model/term.js';
import { variablesOf } from '../../core/model/walk.js';
import type { Design } from '../../isa/design/design.js';
import { Idioms } from '../../trial/idioms.js';
import { DryRun } from '../dry-run.js';
import { registersOf } from './idle.js';

/** No instruction of such a CPU takes longer, unless it multiplies or divides a bit at a time. */
export const MOST_PHASES = 8;

export interface Rhythm {
  /** The register that counts an instruction's cycles, and its value in the first. Absent if there is only one. */
  phase?: { register: Term; first: Term };
}

/** Undefined if an instruction begins before the one before it has ended. */
export function rhythmOf({ cpu, isa }: Design): Rhythm | undefined {
  if (cpu.timing === 'single-cycle') return {};
  // The bubbles in a pipeline may write register 0.
  const writes =
    cpu.registerWrites.length > 0
      ? cpu.registerWrites.map(({ enable, index }) => and(enable, ne(index, 0)))
      : cpu.memoryWrites.map(({ enable }) => enable);
  const mark = new Idioms(isa).mark(0, cpu.registerWrites.length > 0 ? 'registers' : 'memory') ?? isa.idle;
  const run = new DryRun(cpu, new Map([[cpu.rom.memory, () => mark]]));
  const history = Array.from({ length: 2 * MOST_PHASES + 1 }, () => {
    const seen = {
      state: run.state,
      fetch: run.value(cpu.fetch),
      writes: writes.some((enable) => run.value(enable)),
    };
    run.step();
    return seen;
  });
  const period =
    history.findIndex(({ fetch }) => fetch === history[0].fetch + 2) -
    history.findIndex(({ fetch }) => fetch === history[0].fetch + 1);
  if (period < 1 || period > MOST_PHASES || !history.slice(0, period).some((seen) => seen.writes)) return undefined;
  if (period === 1) return {};
  const flatten = flattener(cpu.model);
  const register = registersOf(cpu.model).find((each) => {
    const values = history.map(({ state }) => state.register(each.name));
    const steersItself = variablesOf([flatten(cpu.model.registers.get(each.name)?.next ?? each)]).includes(each);
    return steersItself && new Set(values).size === period && values[0] === values[period];
  });
  return register && { phase: { register, first: history[0].state.register(register.name) } };
}
