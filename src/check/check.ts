import { corpusFor } from '../corpus/corpus.js';
import type { Design } from '../design/design.js';
import { Discoveries } from '../fuzz/discoveries.js';
import { fuzz } from '../fuzz/fuzz.js';
import { fuzzerFor } from '../fuzz/rig.js';
import type { ProveOptions } from '../prove/prove.js';
import { testOf } from '../report/listing.js';
import type { Budget } from '../result/budget.js';
import { type Finding, mergeOutcomes, type Outcome } from '../result/result.js';

export type Part = 'corpus' | 'fuzz' | 'prove';

export interface CheckOptions extends ProveOptions {
  /** What to run besides lint, which comes with loading. By default, everything. */
  parts?: readonly Part[];
  /** Folders of programs to replay before the corpus that ships with cpucheck. */
  corpus?: string[];
  /** Findings of an earlier run, whose programs come before all others. */
  earlier?: readonly Finding[];
  /** Several rounds of fuzzing, in place of the one that `seed`, `runs` and `time` describe. */
  fuzzing?: readonly Budget[];
}

function replayCorpus(found: Discoveries, { corpus, earlier = [], signal, progress }: CheckOptions): void {
  const { design } = found.fuzzer;
  progress?.(`replaying the corpus on ${design.name}`);
  const own = earlier.filter((finding) => finding.design === design.name);
  const tests = [
    ...own.flatMap(({ program, stimulus }) => (program ? testOf(program, stimulus) : [])),
    ...corpusFor(design, corpus).entries.map(({ test }) => test),
  ];
  for (const test of tests) if (!found.full && !signal?.aborted) found.examine(test);
}

async function fuzzRounds(found: Discoveries, options: CheckOptions): Promise<Partial<Outcome>> {
  const { fuzzing = [options], workers, signal, progress } = options;
  const rounds: Partial<Outcome>[] = [];
  for (const round of fuzzing)
    rounds.push(await fuzz(found.fuzzer.design, { ...round, workers, signal, progress }, found));
  // Each round surveys the same design, so one survey is enough.
  return { ...rounds.at(-1), findings: [], stats: mergeOutcomes(rounds).stats };
}

/** The main job, on a design that has been loaded. */
export async function checkDesign(design: Design, options: CheckOptions = {}): Promise<Outcome> {
  const { parts = ['corpus', 'fuzz', 'prove'] } = options;
  const outcomes: Partial<Outcome>[] = [{ warnings: design.diagnostics, notes: design.notes }];
  if (parts.length === 0) return mergeOutcomes(outcomes);
  const found = new Discoveries(fuzzerFor(design));
  if (parts.includes('corpus')) replayCorpus(found, options);
  if (parts.includes('fuzz')) outcomes.push(await fuzzRounds(found, options));
  const findings = [...found.findings];
  if (parts.includes('prove') && !options.signal?.aborted) {
    const { prove } = await import('../prove/prove.js');
    outcomes.push(await prove(design, options, found));
  }
  const outcome = mergeOutcomes([{ findings }, ...outcomes]);
  const named = <T extends object>(items: T[]): T[] => items.map((item) => ({ ...item, design: design.name }));
  return { ...outcome, findings: named(outcome.findings), proofs: named(outcome.proofs) };
}
