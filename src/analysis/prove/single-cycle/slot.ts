/** What a CPU that is no pipeline remembers of a jump while it runs the delay slot. It is found by asking, not by name. */
import { all, constant, eq } from '../../../core/model/build.js';
import { type State, valueIn, withState } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { registersOf } from '../../../discover/pipeline/idle.js';
import type { Rhythm } from '../../../discover/pipeline/rhythm.js';
import type { Design } from '../../../isa/design/design.js';
import { phasesOf } from './phases.js';

export interface Pending {
  /** Where the CPU would go on after an idle word. */
  following: Term;
  /** Each flag that an idle word always clears is clear, as it must be outside a delay slot. */
  isCalm: Term;
}

/** A function that reads any state. It need only be the same one throughout a proof. */
export function pendingReader(
  { cpu, isa }: Design,
  rhythm: Rhythm,
  counter: Term,
  anyState: State,
): (state: State) => Pending {
  const idle = new Map([[cpu.rom.memory, () => constant(32, isa.idle)]]);
  const afterIdling = (state: State): State =>
    phasesOf(
      cpu,
      rhythm,
      withState(state, new Map(), idle),
      () =>
        ({ width }) =>
          constant(width, 0),
    ).after;
  const idled = afterIdling(anyState);
  const flags = registersOf(cpu.model).filter(({ name, width }) => width === 1 && idled.register(name).op === 'const');
  const isCalm = all(flags.map((flag) => eq(flag, idled.register(flag.name))));
  return (state) => ({ following: valueIn(afterIdling(state), counter), isCalm: valueIn(state, isCalm) });
}
