import { availableParallelism } from 'node:os';
import type { TestCase } from '../../core/model/execution.js';
import type { Budget } from '../../core/result/budget.js';
import type { Outcome, Stats } from '../../core/result/result.js';
import { fuzzerFor } from '../../discover/rig.js';
import { abilitiesOf } from '../../engine/choose.js';
import type { Design } from '../../isa/design/design.js';
import type { Fuzzer, Searched } from '../../trial/fuzzer.js';
import { scramble } from '../../trial/random.js';
import { survey } from '../hazards/survey.js';
import { Discoveries } from './discoveries.js';
import { type Batch, Lanes } from './lanes.js';

export const DEFAULT_SEED = 1;
/** An engine that is not fast is a thousand times slower, so it gets few programs, in small batches. */
const SLOW_RUNS = 300;
const SLOW_BATCH_RUNS = 10;

/** The default budget is a number of programs, so that the verdict does not depend on the machine. */
export function defaultRuns(design: Design): number {
  if (!abilitiesOf(design).fast) return SLOW_RUNS;
  return design.cpu.timing === 'pipelined' ? 30_000 : 15_000;
}

/** The limit for a design too slow to finish those. */
const DEFAULT_SECONDS = 30;
/** With a finding the verdict is settled, so by default the search ends once this share of its programs pass in a row. */
const QUIET_SHARE = 1 / 5;
const BATCH_RUNS = 250;

export function batchSeed(seed: number, index: number): number {
  return scramble(scramble(seed) + index);
}

function* programsOf(fuzzer: Fuzzer, seed: number, count: number): Iterable<TestCase> {
  for (let done = 0; done < count; done += BATCH_RUNS) {
    yield* fuzzer.sample(batchSeed(seed, done / BATCH_RUNS), Math.min(BATCH_RUNS, count - done));
  }
}

/** Work for one of several cores, which is worth doing only while no program fails. */
export interface Beside {
  /** It is called once the first programs have passed, and resolves when the core is free again. */
  start(): Promise<void>;
  abandon(): void;
}

/** Fuzzes until the budget is spent, going on after each finding. `found` may hold bugs that are known already. */
export async function fuzz(
  design: Design,
  budget: Budget & { beside?: Beside } = {},
  found = new Discoveries(fuzzerFor(design)),
): Promise<Partial<Outcome>> {
  const { fuzzer } = found;
  const { fast } = fuzzer.engine.abilities;
  const { seed = DEFAULT_SEED, signal, progress, beside, workers = availableParallelism() } = budget;
  const isDefault = budget.runs === undefined && budget.time === undefined;
  const most = budget.runs ?? (budget.time === undefined ? defaultRuns(design) : Infinity);
  const started = performance.now();
  const milliseconds = 1000 * (budget.time ?? (budget.runs === undefined ? DEFAULT_SECONDS : Infinity));
  let deadline = started + milliseconds;
  const stats: Stats = { programs: 0, instructions: 0, cycles: 0, seconds: 0 };
  const isOver = (): boolean => found.full || !!signal?.aborted || performance.now() > deadline;
  // Workers build the usual fuzzer, so one with other parts stays on this thread.
  let cores = fuzzer === fuzzerFor(design) && fast ? workers : 1;
  let isLent = false;
  // The clock starts over when the core comes back, so that no fewer programs run.
  const lend = async (): Promise<void> => {
    [isLent, cores, deadline] = [true, cores - 1, Infinity];
    await beside?.start();
    [cores, deadline] = [cores + 1, performance.now() + milliseconds];
  };
  const threads = (): number => {
    if (beside && !isLent && cores > 1 && found.findings.length === 0 && !isOver()) void lend();
    return cores;
  };
  const runsFromHere = (): number =>
    isDefault && found.findings.length > 0 ? Math.min(most, stats.programs + QUIET_SHARE * most) : most;
  let runs = runsFromHere();
  let lanes = new Lanes(found.searcher, threads);
  try {
    for (let accepted = 0; stats.programs < runs && !isOver(); ) {
      let [index, planned] = [accepted, stats.programs];
      let failure: TestCase | undefined;
      const next = (): Batch | undefined => {
        const size = Math.min(fast ? BATCH_RUNS : SLOW_BATCH_RUNS, runs - planned);
        planned += size;
        return size > 0 && !isOver() ? { seed: batchSeed(seed, index++), runs: size, avoid: found.avoid } : undefined;
      };
      await lanes.run(next, (searched: Searched) => {
        accepted++;
        for (const key of ['programs', 'instructions', 'cycles'] as const) stats[key] += searched[key];
        progress?.(`fuzzing ${design.name}: ${stats.programs} programs, ${found.findings.length} found`);
        failure = searched.failure;
        found.passed(searched.programs);
        return !failure;
      });
      if (failure) beside?.abandon();
      if (failure && !found.examine(failure) && lanes.fuzzer === fuzzer)
        throw new Error('a random program failed once, and passed when run again');
      if (failure) runs = runsFromHere();
      if (lanes.fuzzer === found.searcher) continue;
      await lanes.close();
      lanes = new Lanes(found.searcher, threads);
    }
  } catch (error) {
    beside?.abandon();
    throw error;
  } finally {
    await lanes.close();
  }
  stats.seconds = Math.round(performance.now() - started) / 1000;
  const notes =
    found.full && !found.isLate
      ? [`Fuzzing of ${design.name} stopped early, since its findings hide the rest. Mend them and run again.`]
      : [];
  const surveyed =
    design.cpu.timing === 'pipelined' && fast && found.findings.length === 0 && stats.programs > 0 && !signal?.aborted;
  return {
    findings: found.findings,
    stats,
    notes,
    ...(surveyed ? survey(fuzzer, programsOf(fuzzer, seed, stats.programs)) : {}),
  };
}
