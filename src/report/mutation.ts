/** The result of `mutate` as text. */

import type { Mutated } from '../analysis/mutate/mutate.js';
import { isKilled, scoreOf } from '../analysis/mutate/score.js';
import type { Verdict } from '../analysis/mutate/trial.js';
import { formatPosition } from '../core/input/diagnostic.js';
import type { Checked } from '../core/result/checked.js';
import { checkedLines } from './checked.js';
import { listingOf } from './listing.js';
import { count } from './words.js';

const HEADINGS = ['kind', 'mutants', 'by fuzzing', 'by proof', 'equivalent', 'undecided'];

function share(part: number, whole: number): string {
  // Rounding down keeps a miss from showing as 100%.
  return `${part} of ${whole}${whole > 0 ? ` (${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%)` : ''}`;
}

function section(title: string, verdicts: Verdict[]): string[] {
  const entries = verdicts.flatMap(({ at, description, program }) => [
    `  ${at ? `${formatPosition(at)}: ` : ''}${description}`,
    ...(program ? [...listingOf(program).map((line) => `    ${line}`), ''] : []),
  ]);
  return verdicts.length > 0 ? [`${title}:`, ...entries, ...(entries.at(-1) === '' ? [] : [''])] : [];
}

function table(verdicts: Verdict[]): string[] {
  const row = (label: string, those: Verdict[]): string[] => {
    const { mutants, killedByFuzzing, killedByProof, equivalent, undecided } = scoreOf(those);
    return [label, mutants, killedByFuzzing, killedByProof, equivalent, undecided].map(String);
  };
  const kinds = [...new Set(verdicts.map(({ kind }) => kind))].sort();
  const ofKind = (wanted: string): string[] =>
    row(
      wanted,
      verdicts.filter(({ kind }) => kind === wanted),
    );
  return [HEADINGS, ...kinds.map(ofKind), row('all', verdicts)].map(
    ([label, ...cells]) => `  ${label.padEnd(14)}${cells.map((cell) => cell.padStart(12)).join('')}`,
  );
}

export function renderMutation(name: string, { verdicts, population }: Mutated, checked: Checked[] = []): string {
  const { mutants, killedByFuzzing, killedByProof, equivalent, slow, caught, medianWitness } = scoreOf(verdicts);
  const killed = killedByFuzzing + killedByProof;
  const where = (test: (verdict: Verdict) => boolean | undefined): Verdict[] => verdicts.filter(test);
  return [
    ...section(
      'Missed by your programs',
      where((verdict) => isKilled(verdict) && verdict.caught === false),
    ),
    ...section(
      'Killed only by proof',
      where(({ fate, caught }) => fate === 'killed-by-proof' && caught !== false),
    ),
    ...section(
      'Neither killed nor proved equivalent',
      where(({ fate }) => fate === 'undecided'),
    ),
    ...section(
      'Killed by a program, yet passed by a proof; please report this bug in cpucheck',
      where(({ disputed }) => disputed),
    ),
    `${name}: ${count(mutants, 'mutant')} tried, of ${population.toLocaleString('en-US')}`,
    ...checked.flatMap((each) => checkedLines(each, false)),
    '',
    ...table(verdicts),
    '',
    `Fuzzing killed ${share(killedByFuzzing, mutants - equivalent)} of the mutants not proved equivalent.`,
    ...(slow === 0 ? [] : [`Needless stalls, which do not count as kills, showed in ${count(slow, 'mutant')}.`]),
    ...(medianWitness === undefined ? [] : [`The median witness has ${count(medianWitness, 'instruction')}.`]),
    ...(caught === undefined ? [] : [`Your programs catch ${share(caught, killed)} of the killed mutants.`]),
  ].join('\n');
}
