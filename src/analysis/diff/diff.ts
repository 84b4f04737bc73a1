import type { Finding } from '../../core/result/finding.js';
import { conclude, mergeOutcomes, type Outcome, type Result } from '../../core/result/result.js';
import { outcomeOfLoading } from '../../isa/design/checked.js';
import type { Design } from '../../isa/design/design.js';
import type { Isa } from '../../isa/spec/isa.js';
import { loadConstant } from '../../trial/constants.js';
import { addRepairs } from '../prove/control/repair.js';
import { withDeadline } from '../prove/deadline.js';
import type { ProofBudget } from '../prove/obligation.js';
import { narrowed, type SettingDifference, settingDifferences, sharedWith } from './common.js';
import { proveSame } from './proofs.js';
import { Side, screen } from './side.js';

/** How two designs compare. Lists of two are in the order of `designs`. */
export interface Comparison {
  designs: string[];
  /** `unknown`: no difference was found, but a proof did not finish. */
  status: 'same' | 'differ' | 'unknown';
  /** The instructions on which they were compared. */
  common: string[];
  /** For each design, the instructions that the other lacks, or has with another encoding or meaning. */
  only: string[][];
  configuration: SettingDifference[];
  /** The instructions on which they differ. */
  differing: string[];
}

export interface DiffResult extends Result {
  /** One for each pair of designs. */
  comparisons: Comparison[];
}

interface Screened {
  design: Design;
  screened: Outcome;
}

const STATUS = { pass: 'same', fail: 'differ', inconclusive: 'unknown' } as const;

function onlyIn(isa: Isa, other: Isa): string[] {
  const shared = sharedWith(isa, other);
  return isa.instructions.filter((instruction) => !shared.includes(instruction)).map(({ name }) => name);
}

async function compare(pair: Screened[], budget: ProofBudget): Promise<{ comparison: Comparison; outcome: Outcome }> {
  const designs = pair.map(({ design }) => design);
  const names = designs.map(({ name }) => name);
  const fitted = pair.map((each, i) => ({ ...each, design: narrowed(each.design, [designs[1 - i]]) }));
  const sides = fitted.map(({ design, screened }, i) => new Side(design, screened, fitted[1 - i]));
  const searches: Partial<Outcome>[] = [];
  for (const side of sides) searches.push(await side.search(budget));
  const againstSpec = searches.map(({ proofs = [] }) => proofs);
  const proofs = await withDeadline(budget, (limited) => proveSame(sides, againstSpec, limited));
  // Programs cannot show these faults, since the harness stands in for what they break.
  const findings = designs.flatMap((design) => outcomeOfLoading(design).findings ?? []);
  for (const [i, side] of sides.entries()) findings.push(...(await addRepairs(designs[i], side.findings, budget)));
  const shareFault = sides.some((side) => side.sawSharedFault);
  const outcome: Outcome = {
    ...mergeOutcomes(searches),
    findings,
    proofs,
    notes: shareFault
      ? [`${names.join(' and ')} have a fault in common, which is no difference. "check" shows it.`]
      : [],
  };
  const comparison = {
    designs: names,
    status: STATUS[conclude(outcome, budget.signal?.aborted).verdict],
    common: fitted[0].design.isa.instructions.map(({ name }) => name),
    only: designs.map(({ isa }, i) => onlyIn(isa, designs[1 - i].isa)),
    configuration: settingDifferences(designs),
    differing: [...new Set(findings.flatMap(({ instructions }) => instructions.slice(0, 1)))],
  };
  return { comparison, outcome };
}

/** Compares every two of `designs`, on the instructions and the memory that both have. */
export async function diffDesigns(designs: readonly Design[], budget: ProofBudget = {}): Promise<DiffResult> {
  const all: Screened[] = [];
  for (const [i, design] of designs.entries()) {
    const shared = narrowed(design, designs.toSpliced(i, 1));
    // Proofs find a design's state by loading constants, so they may need instructions that the others lack.
    all.push({ design, screened: await screen(loadConstant(shared.isa, 1, 1) ? shared : design, budget) });
  }
  const comparisons: Comparison[] = [];
  const outcomes: Partial<Outcome>[] = all.map(({ design, screened }, i) => ({
    ...outcomeOfLoading(narrowed(design, designs.toSpliced(i, 1))),
    stats: screened.stats,
    notes: design.notes.map((note) => `${design.name}: ${note}`),
  }));
  for (const [i, first] of all.entries()) {
    for (const second of all.slice(i + 1)) {
      const { comparison, outcome } = await compare([first, second], budget);
      comparisons.push(comparison);
      const design = designs.length > 2 ? comparison.designs.join(' and ') : undefined;
      outcomes.push({ ...outcome, proofs: outcome.proofs.map((proof) => ({ ...proof, design })) });
    }
  }
  const outcome = mergeOutcomes(outcomes);
  // One design's fault sets it apart from every sound one; the comparisons tell which.
  const identity = ({ design, program, stimulus, message }: Finding): string =>
    JSON.stringify([design, program?.words ?? message, stimulus]);
  const findings = outcome.findings.filter(
    (finding, i) => outcome.findings.findIndex((other) => identity(other) === identity(finding)) === i,
  );
  return { ...conclude({ ...outcome, findings }, budget.signal?.aborted), comparisons };
}
