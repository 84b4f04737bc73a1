import { formatDiagnostic, formatPosition } from '../input/diagnostic.js';
import type { Coverage, Finding, Proof, Result, SignalValue, Warning } from '../result/result.js';
import { diagramLines } from './diagram.js';
import { describeStimulus, listingOf } from './listing.js';
import { formatWrite } from './trace.js';
import { describeCase, describeCoverage, describeProofs, describeStats, describeVerdict } from './words.js';

const LABEL_WIDTH = 12;
const LINE_WIDTH = 100;
/** The terminal shows this many signals of a role, missed cases or proofs of a kind. Saved findings hold them all. */
const SHOWN = { values: 32, missed: 10, proofs: 12 };

function labelled(label: string, lines: readonly string[]): string[] {
  return lines.map((line, index) => `  ${index === 0 ? label : ''}`.padEnd(LABEL_WIDTH) + line);
}

function wrapped(items: string[], separator: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const fits = lines.length > 0 && LABEL_WIDTH + lines[lines.length - 1].length + item.length < LINE_WIDTH;
    if (fits) lines[lines.length - 1] += separator + item;
    else lines.push(item);
  }
  return lines;
}

function atMost(limit: number, items: string[]): string[] {
  return items.length > limit ? [...items.slice(0, limit), `(${items.length - limit} more)`] : items;
}

/** Of many signals, only those that the wrong value met. */
function valueLines(values: SignalValue[], role: SignalValue['role']): string[] {
  const all = values.filter((value) => value.role === role);
  const involved = all.filter((value) => value.involved);
  const shown = all.length > SHOWN.values && role !== 'input' ? involved : all;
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

function warningLines(warning: Warning): string[] {
  return [formatDiagnostic(warning), ...(warning.program ? listingOf(warning.program).map((line) => `  ${line}`) : [])];
}

function coverageLines(coverage: Coverage): string[] {
  const missed = coverage.cases.filter(({ hits }) => hits === 0).map((missing) => `missed: ${describeCase(missing)}`);
  return labelled('hazards', [describeCoverage(coverage), ...atMost(SHOWN.missed, missed)]);
}

function proofLines(proofs: Proof[], withDesign: boolean): string[] {
  if (proofs.length === 0) return [];
  const nameOf = ({ name, design }: Proof): string => (withDesign && design ? `${design}: ${name}` : name);
  const open = (['refuted', 'unknown', 'bounded'] as const).flatMap((status) => {
    const those = proofs.filter((proof) => proof.status === status);
    // A refutation's scope is that of the claim, which says nothing about the fault.
    const scopeOf = ({ scope }: Proof): string | undefined => (status === 'refuted' ? undefined : scope);
    const groups = [...new Set(those.map(scopeOf))].map((scope) => {
      const names = atMost(SHOWN.proofs, those.filter((proof) => scopeOf(proof) === scope).map(nameOf)).join(', ');
      return scope ? `${names}: ${scope}` : names;
    });
    return labelled(
      status,
      atMost(SHOWN.proofs, groups).flatMap((group) => wrapped(group.split(' '), ' ')),
    );
  });
  return [...labelled('proofs', [describeProofs(proofs)]), ...open];
}

/** The whole result as text. `designs` names what was checked, and `page` is the HTML report. */
export function renderResult(result: Result, designs: readonly string[], page?: string): string {
  const { findings, proofs, stats, warnings, coverage, notes } = result;
  const several = designs.length > 1;
  const preamble = [...notes, ...warnings.flatMap(warningLines)];
  return [
    ...(preamble.length > 0 ? [...preamble, ''] : []),
    ...findings.map((finding, index) =>
      renderFinding(finding, `Finding ${index + 1}${several && finding.design ? ` in ${finding.design}` : ''}`),
    ),
    `${result.verdict.toUpperCase()} ${designs.join(', ')}: ${describeVerdict(result)}`,
    ...labelled('fuzzed', stats.programs > 0 ? [describeStats(stats)] : []),
    ...coverage.flatMap(coverageLines),
    ...proofLines(proofs, several),
    ...labelled('report', page ? [page] : []),
  ].join('\n');
}
