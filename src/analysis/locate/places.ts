/** Writes what an inquiry has shown into a finding. */
import { InputError, type Position } from '../../core/input/diagnostic.js';
import { readText } from '../../core/input/text.js';
import { allOnes } from '../../core/model/operators.js';
import type { Suspect as Place, Span } from '../../core/result/finding.js';
import type { Design } from '../../isa/design/design.js';
import type { Diagnosis } from '../explain/diagnose.js';
import { valuesIn } from '../explain/inside.js';
import { Recording } from '../explain/recording.js';
import type { Candidate } from './candidates.js';
import type { Inquiry } from './inquiry.js';
import { pathOf } from './path.js';
import { lineOf } from './statement.js';
import type { Suspect } from './suspects.js';

const MAX_CHANGED = 3;
const MAX_PLACES = 5;
const MAX_LINES = 6;

function linesAt({ origin }: Design, { file, line, end }: Span): string[] | undefined {
  if (origin === 'logisim' || line === undefined) return undefined;
  try {
    return readText(file)
      .split('\n')
      .slice(line - 1, Math.min(end?.line ?? line, line + MAX_LINES - 1));
  } catch (error) {
    // The file may have gone since it was loaded.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function isEmpty({ line, column, end }: Span): boolean {
  return !!end && end.line === line && end.column === column;
}

function recordOf({ exhibits }: Inquiry, candidate: Candidate, at: Span): string {
  const change = isEmpty(at) ? 'an addition here' : 'a change here';
  const failing = exhibits.filter(({ mismatch }) => mismatch).length;
  const passing = exhibits.length - failing;
  return `${change} mends ${candidate.mended} of ${failing} failing programs, and breaks ${candidate.broken || 'none'} of ${passing} passing ones`;
}

function effectOf({ standing, cycle = 0, throughout }: Suspect): string {
  if (standing !== 'mends') return 'what the design does with this program depends on it';
  return `another value here ${throughout ? 'throughout' : cycle < 0 ? 'before cycle 0' : `in cycle ${cycle}`} makes this program pass`;
}

function likelihoodOf({ score, statement }: Suspect): number {
  return score - (statement.isCopy ? 0.3 : 0);
}

/** The `x`s and unset registers that the witness fails by: each alone decides it. */
function decidingUnknowns({ fuzzer: { design, judge }, witness }: Inquiry): Place[] {
  const { inputs, registers } = design.cpu.model;
  const { program, stimulus } = witness.test;
  const open = [
    ...[...inputs].filter(([, { kind }]) => kind === 'unknown'),
    ...[...registers].filter(([, { initial }]) => initial === undefined),
  ];
  return open.flatMap(([name, { width, at }]) => {
    const passesWith = (value: bigint): boolean =>
      !judge.judge(
        { program, stimulus: { ...stimulus, fixed: { ...stimulus.fixed, [name]: value.toString(16) } } },
        (witness.mismatch?.steps ?? 0) + 1,
      );
    return at && [0n, allOnes(width)].some(passesWith)
      ? { at, evidence: 'this is undefined, and with another value the program passes' }
      : [];
  });
}

/** The best first: where a change mends and breaks nothing, then where another value mends, then what matters at all. */
function placesOf(inquiry: Inquiry, { finding }: Diagnosis): (Place & { suspect?: Suspect })[] {
  const changed = inquiry.leaders(MAX_CHANGED).flatMap((candidate, rank) => {
    const { suspect, change } = candidate.proposal;
    const { at } = change.describe();
    // The gap where a statement could go says little, unless that is the best change.
    if (rank > 0 && suspect.statement.absent && isEmpty(at)) return [];
    return {
      at,
      evidence: recordOf(inquiry, candidate, at),
      suspect,
      isGood: inquiry.isConvincing(candidate),
    };
  });
  const overridden = (standing: Suspect['standing']) =>
    inquiry.suspects
      .filter((suspect) => suspect.standing === standing && !suspect.statement.absent)
      .sort((a, b) => likelihoodOf(b) - likelihoodOf(a))
      .map((suspect) => ({ at: suspect.statement.at, evidence: effectOf(suspect), suspect }));
  const firm = [
    ...changed.filter(({ isGood }) => isGood),
    ...(finding.kind === 'undefined-value' ? decidingUnknowns(inquiry).slice(0, 2) : []),
    ...overridden('mends').slice(0, 1),
    ...changed,
    ...overridden('mends'),
  ];
  const all = firm.length > 0 ? firm : overridden('matters');
  const lines = all.map(({ at }) => lineOf(at));
  return all.filter((_, index) => lines.indexOf(lines[index]) === index).slice(0, MAX_PLACES);
}

/** Fills in the places of a finding, and the signals on the way from the first. `first` stays in front of them. */
export function place(inquiry: Inquiry, diagnosis: Diagnosis, first: Position[]): void {
  const { finding, test, output } = diagnosis;
  const { design, runner } = inquiry.fuzzer;
  const places = placesOf(inquiry, diagnosis);
  const suspect = places.find((each) => each.suspect)?.suspect;
  finding.suspects = places.map(({ at, evidence }) => ({ at, evidence, lines: linesAt(design, at) }));
  const others = places
    .map(({ at: { end, ...at } }) => at)
    .filter((at) => !first.some((known) => lineOf(known) === lineOf(at)));
  finding.sources = [...first, ...others];
  finding.path = suspect && output ? pathOf(inquiry, suspect, output) : undefined;
  // In a pipeline, things went wrong some cycles before they showed.
  if (design.cpu.timing === 'pipelined' && !suspect?.throughout && (suspect?.cycle ?? -1) >= 0)
    finding.cycle = suspect?.cycle;
  if (runner && finding.cycle !== undefined)
    finding.values = valuesIn(design, new Recording(runner, test), finding.cycle, new Set(finding.path));
}
