import { defaultRuns } from '../../analysis/fuzz/fuzz.js';
import { InputError } from '../../core/input/diagnostic.js';
import type { Budget } from '../../core/result/budget.js';
import type { Finding } from '../../core/result/finding.js';
import type { GateResult, Requirement } from '../../core/result/gate.js';
import { mergeOutcomes, type Outcome, withNamedNotes } from '../../core/result/result.js';
import { loadDesignOrPart } from '../../discover/load.js';
import type { Loaded } from '../../isa/design/design.js';
import { saveFindings } from '../../report/save.js';
import { checkDesign } from '../check.js';
import type { GateEntry } from './file.js';
import { requirementsOf, splitFindings } from './requirements.js';

export interface GateOptions extends Pick<Budget, 'workers' | 'signal' | 'progress'> {
  out?: string;
}

async function checkEntry(entry: GateEntry, design: Loaded, { out, ...control }: GateOptions): Promise<Outcome> {
  const { seeds, runs = 'cpu' in design ? defaultRuns(design) : 0, time, corpus, proofs } = entry;
  const outcome = await checkDesign(design, {
    ...control,
    stages: proofs.length > 0 ? ['corpus', 'fuzz', 'prove'] : ['corpus', 'fuzz'],
    fuzzing: seeds.map((seed) => ({ seed, runs })),
    time,
    corpus,
  });
  return saveFindings(outcome, [design], { ...entry, out });
}

/** Checks every entry. One that does not load is an `error` requirement, and the others still run. */
export async function runGate(
  entries: GateEntry[],
  options: GateOptions,
): Promise<{ result: GateResult; designs: Loaded[] }> {
  const designs: Loaded[] = [];
  const outcomes: Outcome[] = [];
  const known: Finding[] = [];
  const requirements: Requirement[] = [];
  for (const entry of entries) {
    if (options.signal?.aborted) break;
    try {
      options.progress?.(`reading ${entry.design}`);
      const design = await loadDesignOrPart(entry.design, entry);
      const outcome = await checkEntry(entry, design, options);
      const { fresh, old } = splitFindings(entry, outcome.findings);
      designs.push(design);
      outcomes.push(withNamedNotes({ ...outcome, findings: fresh }, design.name));
      known.push(...old);
      requirements.push(...requirementsOf(entry, outcome, options.signal?.aborted ?? false));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const at = error.diagnostics[0].at ?? entry.at;
      requirements.push({ design: entry.design, name: 'loads', status: 'error', message: error.message, at });
    }
  }
  const failed = requirements.some(({ status }) => status !== 'pass');
  const verdict = failed ? 'fail' : options.signal?.aborted ? 'inconclusive' : 'pass';
  return { result: { format: 1, verdict, ...mergeOutcomes(outcomes), known, requirements }, designs };
}
