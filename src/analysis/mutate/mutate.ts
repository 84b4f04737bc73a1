import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../core/input/files.js';
import type { TestCase } from '../../core/model/execution.js';
import { pack } from '../../core/model/pack.js';
import type { Budget } from '../../core/result/budget.js';
import type { Finding } from '../../core/result/finding.js';
import type { Design } from '../../isa/design/design.js';
import { DEFAULT_SEED, defaultRuns } from '../fuzz/fuzz.js';
import { withDeadline } from '../prove/deadline.js';
import { Mutations } from './mutations.js';
import { needlessStall, proveAgainstSpec, type Terms, type Verdict } from './trial.js';

export interface MutateOptions extends Budget {
  /** How many mutants to try. */
  sample?: number;
  /** Programs to score. The design must pass them. */
  tests?: TestCase[];
}

/** What a worker is started with. */
export interface Assignment {
  design: Design;
  terms: Terms;
}

export interface Mutated {
  /** In the order of the sample. */
  verdicts: Verdict[];
  /** How many mutants there are to sample from. */
  population: number;
  /** Faults of the design itself. If there are any, the verdicts mean nothing. */
  findings: Finding[];
}

/** Each thread has a solver of its own, of about 100 MB. */
const MOST_THREADS = 8;

/** Each mutant of a pipeline takes a proof of several seconds. */
function defaultSample({ cpu }: Design): number {
  return cpu.timing === 'pipelined' ? 18 : 100;
}

/** The verdicts on the mutants of those numbers. An abort drops the ones under way. */
async function tryAll(assignment: Assignment, numbers: number[], budget: Budget): Promise<Verdict[]> {
  const { signal, progress, workers = Math.min(availableParallelism(), MOST_THREADS) } = budget;
  const workerData = pack(assignment);
  const verdicts: Verdict[] = [];
  const threads = Array.from(
    { length: Math.min(workers, numbers.length) },
    () => new Worker(packagePath('dist/analysis/mutate/worker.js'), { workerData, execArgv: [] }),
  );
  let [next, done] = [0, 0];
  const drive = async (thread: Worker): Promise<void> => {
    while (next < numbers.length) {
      const place = next++;
      thread.postMessage(numbers[place]);
      [verdicts[place]] = await once(thread, 'message', { signal });
      progress?.(`mutating ${assignment.design.name}: ${++done} of ${numbers.length}`);
    }
  };
  try {
    await Promise.all(threads.map(drive));
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
  return verdicts.filter((verdict) => verdict);
}

/** Tries a sample of the mutants of a design that passes fuzzing. `time` limits the trying. */
export async function mutate(design: Design, options: MutateOptions): Promise<Mutated> {
  const { seed = DEFAULT_SEED, runs = defaultRuns(design), sample = defaultSample(design), tests, signal } = options;
  const mutations = new Mutations(design, seed);
  const numbers: number[] = [];
  for (let i = 0; i < mutations.count && numbers.length < sample; i++) if (mutations.at(i)) numbers.push(i);
  const isKnown = design.cpu.timing === 'single-cycle' || design.pipeline !== undefined;
  // Only a YAML design's properties cover its timers.
  const provable = isKnown || (design.isa.devices.length === 0 && (await proveAgainstSpec(design, signal)).proved);
  const terms = { seed, runs, tests, provable, brisk: !needlessStall(design, seed) };
  const verdicts = await withDeadline(options, (budget) => tryAll({ design, terms }, numbers, budget));
  // A rare fault of the design itself would pass for the fault of every mutant that fuzzing spares.
  const isInDoubt = verdicts.some(({ fate }) => fate === 'killed-by-proof');
  const { findings = [] } = isInDoubt ? await proveAgainstSpec(design, signal) : {};
  return { verdicts, population: mutations.count, findings };
}
