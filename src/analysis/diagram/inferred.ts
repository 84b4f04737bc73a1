/** Watches an imported pipeline by the registers that carry each instruction's address along. */

import { findCarriers } from '../../discover/stages.js';
import type { ModelEngine } from '../../engine/engine.js';
import type { Design } from '../../isa/design/design.js';
import type { Observer, Occupants } from './observer.js';

const FIVE_STAGES = ['F', 'D', 'E', 'M', 'W'];

/** Undefined unless at least two stages in a row carry the address. It uses the runner for a run of its own. */
export function inferredObserver(design: Design, runner: ModelEngine): Observer | undefined {
  const carriers = findCarriers(design, runner);
  if (carriers.length < 2) return undefined;
  const numbered = ['F', ...carriers.map((_, k) => `F+${k + 1}`)];
  return {
    stages: numbered.length === FIVE_STAGES.length ? FIVE_STAGES : numbered,
    watch: (before, peek) => (fetched) => {
      const occupants: Occupants = [fetched];
      const holds = (k: number, pc?: number): boolean => carriers[k].some((register) => peek(register) === pc);
      // A jump to its own delay slot fetches one word twice without a stall.
      const kept = [fetched === before[0] && holds(0, before[1])];
      // A bubble may carry an address too, so a stage gets an instruction only if the stage before has let it go.
      for (const k of carriers.keys()) {
        const candidate = before[kept[k] ? k + 1 : k];
        const isThere = holds(k, candidate);
        occupants.push(isThere ? candidate : undefined);
        kept.push(kept[k] && isThere);
      }
      return { occupants, kept };
    },
  };
}
