import type { Finding } from '../../../core/result/finding.js';

export type Repair = Required<Pick<Finding, 'repair' | 'signals' | 'sources'>>;

/** What becomes of each finding on one instruction. One that another explains becomes undefined. */
export function withRepair(findings: Finding[], found: Repair | undefined): Map<Finding, Finding | undefined> {
  // An x that the repair leaves alone matters only because another cell is wrong.
  const isBystander = ({ kind, signals }: Finding): boolean =>
    kind === 'dont-care' && !!found?.signals.length && !found.signals.includes(signals[0]);
  const causes = findings.every(isBystander) ? findings : findings.filter((finding) => !isBystander(finding));
  // The finding on an unsafe x says all that the one on its effect does.
  const namesCell = causes.some(({ kind, program }) => kind === 'dont-care' && program);
  const kept = causes.filter(({ kind }) => !(namesCell && kind === 'undefined-value'));
  const inherited = findings.flatMap((finding) => (kept.includes(finding) ? [] : (finding.refutes ?? [])));
  const complete = (finding: Finding): Finding => {
    const refutes = [...new Set([...(finding.refutes ?? []), ...inherited])];
    const merged = refutes.length > 0 ? { ...finding, refutes } : finding;
    if (!found) return merged;
    const sources = found.sources.length > 0 ? found.sources : finding.sources;
    return { ...merged, repair: found.repair, signals: [...new Set([...finding.signals, ...found.signals])], sources };
  };
  return new Map(findings.map((finding) => [finding, kept.includes(finding) ? complete(finding) : undefined]));
}
