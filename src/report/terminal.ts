import { formatDiagnostic } from '../core/input/diagnostic.js';
import type { Coverage, Result, Warning } from '../core/result/result.js';
import { describeChecked } from './checked.js';
import { listingOf } from './listing.js';
import { renderFinding } from './text/finding.js';
import { atMost, labelled, wrapped } from './text/layout.js';
import { proofLines } from './text/proofs.js';
import { describeCase, describeCoverage, describeStats, describeVerdict } from './words.js';

/** The terminal shows this many missed cases. The JSON holds them all. */
const SHOWN = 10;

function warningLines(warning: Warning): string[] {
  return [formatDiagnostic(warning), ...(warning.program ? listingOf(warning.program).map((line) => `  ${line}`) : [])];
}

function coverageLines(coverage: Coverage): string[] {
  const missed = coverage.cases.filter(({ hits }) => hits === 0).map((missing) => `missed: ${describeCase(missing)}`);
  return labelled('hazards', [describeCoverage(coverage), ...atMost(SHOWN, missed)]);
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
    ...result.checked
      .flatMap((checked) => describeChecked(checked, several))
      .flatMap(([label, text]) => labelled(label, wrapped(text.split(' '), ' '))),
    ...labelled('fuzzed', stats.programs > 0 ? [describeStats(stats)] : []),
    ...coverage.flatMap(coverageLines),
    ...proofLines(proofs, several),
    ...labelled('report', page ? [page] : []),
  ].join('\n');
}
