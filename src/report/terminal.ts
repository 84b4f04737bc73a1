import type { Search } from '../analysis/fuzz/discoveries.js';
import { formatDiagnostic } from '../core/input/diagnostic.js';
import type { Finding } from '../core/result/finding.js';
import type { Coverage, Result, Warning } from '../core/result/result.js';
import { mergeOutcomes, withNamedNotes } from '../core/result/result.js';
import type { Loaded } from '../isa/design/design.js';
import { checkedLines } from './checked.js';
import { listingOf } from './listing.js';
import { partsOf } from './text/finding.js';
import { atMost, labelled } from './text/layout.js';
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

function summaryLines(result: Result, designs: readonly string[], page?: string): string[] {
  const { proofs, stats, coverage } = result;
  const several = designs.length > 1;
  return [
    `${result.verdict.toUpperCase()} ${designs.join(', ')}: ${describeVerdict(result)}`,
    ...result.checked.flatMap((checked) => checkedLines(checked, several)),
    ...labelled('fuzzed', stats.programs > 0 ? [describeStats(stats)] : []),
    ...coverage.flatMap(coverageLines),
    ...proofLines(proofs, several),
    ...labelled('report', page ? [page] : []),
  ];
}

/** Findings are copied on their way into a result, so they are known again by what they say. */
function identityOf({ design, message, program, stimulus }: Finding): string {
  return JSON.stringify([design, message, program?.words, stimulus]);
}

/** Tells a result as text: with `say`, each part of a finding as soon as it is known, and then the rest. */
export class Narrator {
  /** For each finding that has been begun, its number and how many of its parts are told. */
  private readonly told = new Map<string, { number: number; parts: number }>();
  private readonly remarked = new Set<string>();
  private current?: string;

  /** `designs` names what is checked. */
  constructor(
    private readonly designs: readonly string[],
    private readonly verbose = false,
    private readonly say?: (text: string) => void,
  ) {}

  watch(design: Loaded): Search['watcher'] {
    const loading = { notes: 'cpu' in design ? design.notes : [], warnings: design.diagnostics };
    const { notes, warnings } =
      this.designs.length > 1 ? withNamedNotes(mergeOutcomes([loading]), design.name) : loading;
    const tell = (parts: number) => (finding: Finding) => {
      const lines = [...this.remarks(notes, warnings), ...this.untold(finding, parts)];
      if (lines.length > 0) this.say?.(lines.join('\n'));
    };
    return { found: tell(1), located: tell(2) };
  }

  /** All that has not been said yet. `page` is the HTML report. */
  rest(result: Result, page?: string): string {
    const { notes, warnings, findings } = result;
    const before = this.told.size === 0 ? this.remarks(notes, warnings) : [];
    const told = findings.flatMap((finding) => this.untold(finding, Infinity));
    return [...before, ...told, ...this.remarks(notes, warnings), ...summaryLines(result, this.designs, page)].join(
      '\n',
    );
  }

  private remarks(notes: string[], warnings: Warning[]): string[] {
    const fresh = [...notes, ...warnings.map((warning) => warningLines(warning).join('\n'))].filter(
      (text) => !this.remarked.has(text),
    );
    for (const text of fresh) this.remarked.add(text);
    return fresh.length > 0 ? [...fresh, ''] : [];
  }

  private untold(finding: Finding, upTo: number): string[] {
    const identity = identityOf(finding);
    const { number, parts } = this.told.get(identity) ?? { number: this.told.size + 1, parts: 0 };
    const title = `Finding ${number}${this.designs.length > 1 && finding.design ? ` in ${finding.design}` : ''}`;
    const lines = partsOf(finding, title, this.verbose).slice(parts, upTo).flat();
    this.told.set(identity, { number, parts: upTo });
    if (lines.length === 0) return [];
    const resumes = parts > 0 && this.current !== identity;
    this.current = identity;
    if (!resumes) return lines;
    return finding.repair || parts === 1
      ? [`${title}, continued`, ...lines]
      : [lines[0].replace(/^( +\w+) {2}/, `$1 ${number}`), ...lines.slice(1)];
  }
}

/** The whole result as text. */
export function renderResult(result: Result, designs: readonly string[], page?: string): string {
  return new Narrator(designs).rest(result, page);
}
