import { formatPosition } from '../../core/input/diagnostic.js';
import type { Finding, SignalValue } from '../../core/result/finding.js';
import { formatWrite } from '../../trial/trace.js';
import { diagramLines } from '../diagram.js';
import { columnsOf, excerptOf, quoteOf, suspectAt } from '../excerpt.js';
import { describeStimulus, listingOf } from '../listing.js';
import { labelled, wrapped } from './layout.js';

/** Of a place that is not the first, this much of the line is shown. */
const QUOTED = 60;

function valueLines(values: SignalValue[], role: SignalValue['role']): string[] {
  const shown = values.filter((value) => value.role === role);
  return wrapped(
    shown.map(({ name, value }) => `${name}=${value}`),
    '  ',
  );
}

/** The first in full, as a compiler shows an error. The others, and places that come from elsewhere, get a line each. */
function placeLines({ sources = [], suspects = [] }: Finding): string[] {
  return sources.flatMap((at, index) => {
    const suspect = suspectAt(suspects, at);
    const label = ['look at', 'or at'][index] ?? '';
    if (index > 0 || !suspect)
      return labelled(label, [[formatPosition(at), suspect && quoteOf(suspect, QUOTED)].filter(Boolean).join('  ')]);
    const rows = excerptOf(suspect);
    const gutter = String(rows.at(-1)?.number).length;
    const quoted = rows.flatMap(({ number, before, marked, after }) => [
      `${String(number).padStart(gutter)} | ${before}${marked}${after}`,
      `${''.padStart(gutter)} | ${' '.repeat(columnsOf(before))}${'^'.repeat(Math.max(columnsOf(marked), 1))}`,
    ]);
    return [
      ...labelled(label, [formatPosition(at)]),
      ...[...quoted, suspect.evidence].flatMap((line) => labelled('', [line])),
    ];
  });
}

/** A finding's text in the order in which it becomes known: the failure, its place, and its repair and files. */
export function partsOf(finding: Finding, title: string, verbose = false): string[][] {
  const { program, expected, observed, cycle, values = [], instructions, signals, diagram, path = [], diff } = finding;
  const optional = (text: string | undefined): string[] => (text ? [text] : []);
  const shown = (write: Finding['expected']): string[] =>
    expected || observed ? [write ? formatWrite(write) : 'no write'] : [];
  // In a pipeline, the signals of a path belong to different cycles.
  const withValue = (name: string): string =>
    [name, !diagram && values.find((each) => each.name === name)?.value].filter(Boolean).join('=');
  const dump = verbose
    ? [...labelled('control', valueLines(values, 'control')), ...labelled('units', valueLines(values, 'unit'))]
    : [];
  const parts = [
    [
      `${title}: ${finding.message}`,
      '',
      ...(program ? [...listingOf(program).map((line) => `  ${line}`), ''] : []),
      ...labelled('with', optional(describeStimulus(finding))),
      ...labelled('expected', shown(expected)),
      ...labelled('observed', shown(observed)),
      ...labelled('inputs', valueLines(values, 'input')),
      ...(diagram ? ['', ...diagramLines(diagram).map((line) => `  ${line}`)] : []),
    ],
    [
      ...labelled('involves', instructions.length > 1 ? wrapped(instructions, ' ') : []),
      ...labelled('signals', wrapped(signals, ' ')),
      ...placeLines(finding),
      ...labelled('through', wrapped(path.map(withValue), ' ')),
      ...labelled('cycle', dump.length > 0 ? optional(cycle?.toString()) : []),
      ...dump,
    ],
    [
      ...labelled('repair', optional(finding.repair)),
      ...(diff
        ? [
            '',
            ...diff
              .trimEnd()
              .split('\n')
              .map((line) => `  ${line}`),
            '',
          ]
        : []),
      ...labelled(finding.replay ? 'replay' : 'saved', optional(finding.replay ?? finding.file)),
    ],
  ];
  return parts.map((lines) => (lines.length === 0 || lines.at(-1) === '' ? lines : [...lines, '']));
}

export function renderFinding(finding: Finding, title: string): string {
  return partsOf(finding, title).flat().join('\n');
}
