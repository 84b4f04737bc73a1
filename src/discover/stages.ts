/** Finds a pipeline's stages by the registers that carry each instruction's address along. */

import { sub, variable } from '../core/model/build.js';
import type { Term } from '../core/model/term.js';
import type { ModelEngine } from '../engine/engine.js';
import type { Design } from '../isa/design/design.js';

const PROBE_CYCLES = 12;
const MOST_STAGES = 8;
/** Stage registers carry PC, PC+4 or PC+8. */
const OFFSETS = [0, 4, 8];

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
export function findCarriers({ cpu, isa }: Design, runner: ModelEngine): Term[][] {
  const wide = [...cpu.model.registers].flatMap(([name, { width }]) => (width === 32 ? variable(name, 32) : []));
  const histories = wide.map((): number[] => []);
  runner.start({ program: { words: Array<number>(2 * PROBE_CYCLES).fill(isa.idle) }, stimulus: {} });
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
