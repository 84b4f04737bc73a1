import { availableParallelism } from 'node:os';
import type { Design } from '../design/design.js';
import type { TestCase } from '../model/execution.js';
import type { Budget } from '../result/budget.js';
import type { Outcome, Stats } from '../result/result.js';
import { Discoveries } from './discoveries.js';
import type { Fuzzer, Searched } from './fuzzer.js';
import { survey } from './hazards/survey.js';
import { type Batch, Lanes } from './lanes.js';
import { scramble } from './random.js';
import { fuzzerFor } from './rig.js';

export const DEFAULT_SEED = 1;
/** An outside simulator is a thousand times slower, so it gets few programs, in small batches. */
const OUTSIDE_RUNS = 300;
const OUTSIDE_BATCH_RUNS = 10;

/** The default budget is a number of programs, so that the verdict does not depend on the machine. */
export function defaultRuns({ cpu, bench }: Design): number {
  if (bench) return OUTSIDE_RUNS;
  return cpu.timing === 'pipelined' ? 30_000 : 15_000;
}

/** The limit for a design too slow to finish those. */
const DEFAULT_SECONDS = 30;
const BATCH_RUNS = 250;

export function batchSeed(seed: number, index: number): number {
  return scramble(scramble(seed) + index);
}

function* programsOf(fuzzer: Fuzzer, seed: number, count: number): Iterable<TestCase> {
  for (let done = 0; done < count; done += BATCH_RUNS) {
    yield* fuzzer.sample(batchSeed(seed, done / BATCH_RUNS), Math.min(BATCH_RUNS, count - done));
  }
}

/** Fuzzes until the budget is spent, going on after each finding. `found` may hold bugs that are known already. */
export async function fuzz(
  design: Design,
  budget: Budget = {},
  found = new Discoveries(fuzzerFor(design)),
): Promise<Partial<Outcome>> {
  const { fuzzer } = found;
  const { seed = DEFAULT_SEED, signal, progress, workers = availableParallelism() } = budget;
  const runs = budget.runs ?? (budget.time === undefined ? defaultRuns(design) : Infinity);
  const started = performance.now();
  const deadline = started + 1000 * (budget.time ?? (budget.runs === undefined ? DEFAULT_SECONDS : Infinity));
  const stats: Stats = { programs: 0, instructions: 0, cycles: 0, seconds: 0 };
  const isOver = (): boolean => found.full || !!signal?.aborted || performance.now() > deadline;
  // Workers build the usual fuzzer, so one with other parts stays on this thread.
  const lanes = new Lanes(fuzzer, fuzzer === fuzzerFor(design) && !design.bench ? workers : 1);
  try {
    for (let accepted = 0; stats.programs < runs && !isOver(); ) {
      let [index, planned] = [accepted, stats.programs];
      let failure: TestCase | undefined;
      const next = (): Batch | undefined => {
        const size = Math.min(design.bench ? OUTSIDE_BATCH_RUNS : BATCH_RUNS, runs - planned);
        planned += size;
        return size > 0 && !isOver() ? { seed: batchSeed(seed, index++), runs: size, avoid: found.avoid } : undefined;
      };
      await lanes.run(next, (searched: Searched) => {
        accepted++;
        for (const key of ['programs', 'instructions', 'cycles'] as const) stats[key] += searched[key];
        progress?.(`fuzzing ${design.name}: ${stats.programs} programs, ${found.findings.length} found`);
        failure = searched.failure;
        return !failure;
      });
      if (failure && !found.examine(failure))
        throw new Error('a random program failed once, and passed when run again');
    }
  } finally {
    await lanes.close();
  }
  stats.seconds = Math.round(performance.now() - started) / 1000;
  const notes = found.full
    ? [`Fuzzing of ${design.name} stopped early, since its findings hide the rest. Mend them and run again.`]
    : [];
  const surveyed =
    design.cpu.timing === 'pipelined' &&
    !design.bench &&
    found.findings.length === 0 &&
    stats.programs > 0 &&
    !signal?.aborted;
  return {
    findings: found.findings,
    stats,
    notes,
    ...(surveyed ? survey(fuzzer, programsOf(fuzzer, seed, stats.programs)) : {}),
  };
}
