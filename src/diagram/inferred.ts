/** Watches an imported pipeline by the registers that carry each instruction's address along. */
import type { Design } from '../design/design.js';
import { sub, variable } from '../model/build.js';
import type { Term } from '../model/term.js';
import type { Runner } from '../sim/runner.js';
import type { Observer, Occupants } from './observer.js';

const PROBE_CYCLES = 12;
const MOST_STAGES = 8;
/** Stage registers carry PC, PC+4 or PC+8. */
const OFFSETS = [0, 4, 8];
const FIVE_STAGES = ['F', 'D', 'E', 'M', 'W'];

/** How many cycles behind fetch a register runs over a program of `nop`, and what it adds to the address. */
function lagOf(history: number[], base: number): { lag: number; offset: number } | undefined {
  for (let lag = 0; lag < MOST_STAGES; lag++) {
    const offset = history[lag] - base;
    const follows = history.slice(lag).every((value, i) => value === base + offset + 4 * i);
    if (follows && OFFSETS.includes(offset)) return { lag, offset };
  }
  return undefined;
}

/** For each stage after fetch, the address of its instruction as its registers have it. */
function findCarriers({ cpu, isa }: Design, runner: Runner): Term[][] {
  const wide = [...cpu.model.registers].flatMap(([name, { width }]) => (width === 32 ? variable(name, 32) : []));
  const histories = wide.map((): number[] => []);
  runner.start({ program: { words: Array<number>(2 * PROBE_CYCLES).fill(0) }, stimulus: {} });
  for (let cycle = 0; cycle < PROBE_CYCLES; cycle++, runner.step()) {
    for (const [i, register] of wide.entries()) histories[i].push(Number(runner.value(register)));
  }
  const lags = histories.map((history) => lagOf(history, isa.text.base));
  const carriers: Term[][] = [];
  for (let lag = 1; lags.some((found) => found?.lag === lag); lag++) {
    carriers.push(wide.flatMap((register, i) => (lags[i]?.lag === lag ? sub(register, lags[i].offset) : [])));
  }
  return carriers;
}

/** Undefined unless at least two stages in a row carry the address. It uses the runner for a run of its own. */
export function inferredObserver(design: Design, runner: Runner): Observer | undefined {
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
