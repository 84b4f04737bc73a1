import { formatPosition } from '../../core/input/diagnostic.js';
import type { Finding, SignalValue } from '../../core/result/finding.js';
import { formatWrite } from '../../trial/trace.js';
import { diagramLines } from '../diagram.js';
import { describeStimulus, listingOf } from '../listing.js';
import { labelled, wrapped } from './layout.js';

/** The terminal shows this many signals of a role. Saved findings hold them all. */
const SHOWN = 32;

/** Of many signals, only those that the wrong value met. */
function valueLines(values: SignalValue[], role: SignalValue['role']): string[] {
  const all = values.filter((value) => value.role === role);
  const involved = all.filter((value) => value.involved);
  const shown = all.length > SHOWN && role !== 'input' ? involved : all;
  return wrapped(
    shown.map(({ name, value }) => `${name}=${value}`),
    '  ',
  );
}

export function renderFinding(finding: Finding, title: string): string {
  const { program, expected, observed, cycle, values = [], sources = [], instructions, signals, diagram } = finding;
  const optional = (text: string | undefined): string[] => (text ? [text] : []);
  const shown = (write: Finding['expected']): string[] =>
    expected || observed ? [write ? formatWrite(write) : 'no write'] : [];
  return [
    `${title}: ${finding.message}`,
    '',
    ...(program ? [...listingOf(program).map((line) => `  ${line}`), ''] : []),
    ...labelled('with', optional(describeStimulus(finding))),
    ...labelled('expected', shown(expected)),
    ...labelled('observed', shown(observed)),
    ...labelled('involves', instructions.length > 1 ? wrapped(instructions, ' ') : []),
    ...labelled('signals', wrapped(signals, ' ')),
    ...labelled('repair', optional(finding.repair)),
    ...labelled('look at', sources.map(formatPosition)),
    ...(diagram ? ['', ...diagramLines(diagram).map((line) => `  ${line}`), ''] : []),
    ...labelled('inputs', valueLines(values, 'input')),
    ...labelled('cycle', values.length > 0 ? optional(cycle?.toString()) : []),
    ...labelled('control', valueLines(values, 'control')),
    ...labelled('units', valueLines(values, 'unit')),
    ...labelled(finding.replay ? 'replay' : 'saved', optional(finding.replay ?? finding.file)),
    '',
  ].join('\n');
}
