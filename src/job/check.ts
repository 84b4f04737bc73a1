import { Discoveries } from '../analysis/fuzz/discoveries.js';
import { fuzz } from '../analysis/fuzz/fuzz.js';
import type { ProveOptions } from '../analysis/prove/prove.js';
import { reject } from '../core/input/diagnostic.js';
import type { Budget } from '../core/result/budget.js';
import type { Finding } from '../core/result/finding.js';
import type { Proof } from '../core/result/proof.js';
import { mergeOutcomes, type Outcome } from '../core/result/result.js';
import { fuzzerFor } from '../discover/rig.js';
import { abilitiesOf } from '../engine/choose.js';
import { outcomeOfLoading } from '../isa/design/checked.js';
import type { Design, Loaded } from '../isa/design/design.js';
import type { Part } from '../isa/design/structure.js';
import { testOf } from '../trial/witness.js';
import { corpusFor } from './corpus/corpus.js';

export type Stage = 'corpus' | 'fuzz' | 'prove';

export interface CheckOptions extends ProveOptions {
  /** What to run besides lint, which comes with loading. By default, everything. */
  stages?: readonly Stage[];
  /** Folders of programs to replay before the corpus that ships with cpucheck. */
  corpus?: string[];
  /** Findings of an earlier run, whose programs come before all others. */
  earlier?: readonly Finding[];
  /** Several rounds of fuzzing, in place of the one that `seed`, `runs` and `time` describe. */
  fuzzing?: readonly Budget[];
  /** Also list the fixed control cells that could be `x`. */
  couldBeX?: boolean;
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

async function proveAndRepair(found: Discoveries, options: CheckOptions): Promise<Partial<Outcome>> {
  const { design } = found.fuzzer;
  const earlier = found.findings;
  const proved = await (await import('../analysis/prove/prove.js')).prove(design, options, found);
  const findings = [...earlier, ...(proved.findings ?? [])];
  if (!design.structure) return { ...proved, findings };
  const { addRepairs } = await import('../analysis/prove/control/repair.js');
  const { listLooseCells } = await import('../analysis/prove/control/dont-cares.js');
  const notes = [...(proved.notes ?? []), ...(options.couldBeX ? await listLooseCells(design, options) : [])];
  return { ...proved, notes, findings: await addRepairs(design, findings, options) };
}

async function checkCpu(design: Design, stages: readonly Stage[], options: CheckOptions): Promise<Partial<Outcome>[]> {
  const outcomes: Partial<Outcome>[] = [outcomeOfLoading(design)];
  if (stages.length === 0) return outcomes;
  const found = new Discoveries(fuzzerFor(design));
  if (stages.includes('corpus')) replayCorpus(found, options);
  if (stages.includes('fuzz')) outcomes.push(await fuzzRounds(found, options));
  if (!abilitiesOf(design).model && stages.includes('prove')) {
    const proof: Proof = {
      name: 'instructions',
      status: 'unknown',
      seconds: 0,
      scope: 'proofs need a design that Yosys can read',
    };
    return [...outcomes, { findings: found.findings, proofs: [proof] }];
  }
  const proves = stages.includes('prove') && !options.signal?.aborted;
  return [...outcomes, proves ? await proveAndRepair(found, options) : { findings: found.findings }];
}

async function checkPart(part: Part, stages: readonly Stage[], options: CheckOptions): Promise<Partial<Outcome>[]> {
  if (stages.includes('prove')) return [await (await import('../analysis/prove/parts.js')).provePart(part, options)];
  if (stages.length === 0) return [];
  return reject(
    { file: part.name },
    'this file holds a controller or unit, which cannot run programs',
    'prove it instead',
  );
}

/** The main job, on a design that has been loaded. */
export async function checkDesign(design: Loaded, options: CheckOptions = {}): Promise<Outcome> {
  const { stages = ['corpus', 'fuzz', 'prove'] } = options;
  const outcomes = await ('cpu' in design ? checkCpu(design, stages, options) : checkPart(design, stages, options));
  const outcome = mergeOutcomes([{ warnings: design.diagnostics }, ...outcomes]);
  const named = <T extends object>(items: T[]): T[] => items.map((item) => ({ ...item, design: design.name }));
  return { ...outcome, findings: named(outcome.findings), proofs: named(outcome.proofs) };
}
