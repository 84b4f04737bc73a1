import { corpusFor } from '../corpus/corpus.js';
import type { Design } from '../design/design.js';
import { Discoveries } from '../fuzz/discoveries.js';
import { fuzz } from '../fuzz/fuzz.js';
import { fuzzerFor } from '../fuzz/rig.js';
import type { ProofBudget } from '../prove/obligation.js';
import { mergeOutcomes, type Outcome } from '../result/result.js';

export type Part = 'corpus' | 'fuzz' | 'prove';

export interface CheckOptions extends ProofBudget {
  /** What to run besides lint, which comes with loading. By default, everything. */
  parts?: readonly Part[];
  /** Folders of programs to replay before the corpus that ships with cpucheck. */
  corpus?: string[];
}

function replayCorpus(found: Discoveries, { corpus, signal, progress }: CheckOptions): Partial<Outcome> {
  const { design } = found.fuzzer;
  progress?.(`replaying the corpus on ${design.name}`);
  const { entries } = corpusFor(design, corpus);
  for (const { test } of entries) if (!found.full && !signal?.aborted) found.examine(test);
  return {};
}

/** The main job, on a design that has been loaded. */
export async function checkDesign(design: Design, options: CheckOptions = {}): Promise<Outcome> {
  const { parts = ['corpus', 'fuzz', 'prove'] } = options;
  const outcomes: Partial<Outcome>[] = [{ warnings: design.diagnostics, notes: design.notes }];
  if (parts.length === 0) return mergeOutcomes(outcomes);
  const found = new Discoveries(fuzzerFor(design));
  if (parts.includes('corpus')) outcomes.push(replayCorpus(found, options));
  outcomes.push(parts.includes('fuzz') ? await fuzz(design, options, found) : { findings: found.findings });
  return mergeOutcomes(outcomes);
}
