/** Proves a design that has a `pipeline` section, for programs of any length. docs/pipeline-proof.md has the argument. */

import { FALSE } from '../../../core/model/build.js';
import { variablesOf } from '../../../core/model/walk.js';
import type { Outcome, Warning } from '../../../core/result/result.js';
import type { Design } from '../../../isa/design/design.js';
import type { Pipeline } from '../../../isa/design/pipeline.js';
import type { Subject } from '../subject.js';
import { argue, type Refutation } from './argument.js';
import { nameEntry } from './entries.js';
import { findNeedless } from './needless.js';
import type { OperandLemma } from './operands.js';
import { examiner } from './witness.js';

/** Why the argument does not fit this design, if it does not. */
function obstacle({ isa }: Design, { stages }: Pipeline): string | undefined {
  const stalling = stages.slice(1).find(({ stall }) => stall !== FALSE);
  if (stalling) return `stage ${stalling.name} can stall, and the proof allows that only in ${stages[0].name}`;
  const touched = isa.instructions.flatMap(({ effects: { register, state } }) => {
    return [...state.keys(), ...variablesOf(register ? [register.value] : []).map(({ name }) => name)];
  });
  const kept = new Set(stages.flatMap(({ state }) => [...state.keys()]));
  const missing = [...isa.state].filter(([name, { ghost }]) => !ghost && touched.includes(name) && !kept.has(name));
  if (missing.length === 0) return undefined;
  return `no stage says where it keeps ${missing.map(([name]) => name).join(', ')}: add "state" to the stage that does`;
}

function missingEntries(pipeline: Pipeline, refutations: Refutation[]): Warning[] {
  const faulty = refutations.map(({ name }) => name);
  const named = pipeline.selectors.flatMap((selector) => {
    const refutation = refutations.find(({ name }) => name === selector.name);
    return (
      (refutation && nameEntry(refutation.lemma as OperandLemma, selector, refutation.counterexample, faulty)) ?? []
    );
  });
  // One cell can break several selectors.
  return [...new Map(named.map((warning) => [warning.at, warning])).values()];
}

/** Findings go to `subject.confirm`. Unless `thorough`, only the verdict is wanted, and not the needless entries. */
export async function provePipeline(
  subject: Subject,
  pipeline: Pipeline,
  thorough: boolean,
): Promise<Partial<Outcome>> {
  const { design, budget } = subject;
  const reason = obstacle(design, pipeline);
  if (reason) return { proofs: [{ name: 'pipeline', status: 'unknown', seconds: 0, scope: reason }] };
  const argued = await argue(design, pipeline, budget, examiner(subject, !thorough));
  const { proofs, refutations } = argued;
  const isProved = proofs.every(({ status }) => status === 'proved');
  if (isProved && thorough) return { ...(await findNeedless(design, pipeline, argued, budget)), proofs };
  return { proofs, warnings: missingEntries(pipeline, refutations) };
}
