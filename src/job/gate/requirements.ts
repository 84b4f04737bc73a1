import type { Finding } from '../../core/result/finding.js';
import type { Requirement } from '../../core/result/gate.js';
import type { Proof } from '../../core/result/proof.js';
import type { Outcome } from '../../core/result/result.js';
import { describeCase, describeCoverage, describeProofs } from '../../report/words.js';
import type { GateEntry, KnownFinding, RequiredProof } from './file.js';

type Judged = Omit<Requirement, 'design'>;

const LISTED = 8;

function isKnownAs({ instructions, signals, kind }: Finding, known: KnownFinding): boolean {
  const hasInstruction = (name: string): boolean => instructions.includes(name.toLowerCase());
  return (
    (known.name === undefined || hasInstruction(known.name) || signals.includes(known.name)) &&
    (known.instruction === undefined || hasInstruction(known.instruction)) &&
    (known.signal === undefined || signals.includes(known.signal)) &&
    (known.kind === undefined || known.kind === kind)
  );
}

function listed(items: string[]): string {
  return items.slice(0, LISTED).join('; ') + (items.length > LISTED ? `; and ${items.length - LISTED} more` : '');
}

function newFindings(fresh: Finding[]): Judged[] {
  if (fresh.length === 0) return [{ name: 'no new finding', status: 'pass', message: 'nothing new found' }];
  return fresh.map((finding, index) => ({
    name: `new finding ${index + 1}: ${finding.instructions[0] ?? finding.signals[0] ?? finding.kind}`,
    status: 'fail',
    message: finding.message,
    at: finding.sources?.[0],
    finding,
  }));
}

function stillThere(known: KnownFinding, findings: Finding[]): Judged {
  const name = `known finding: ${[known.name, known.instruction, known.signal, known.kind].filter((part) => part).join(' ')}`;
  if (findings.some((finding) => isKnownAs(finding, known)))
    return { name, status: 'pass', message: known.reason ?? 'still there' };
  return {
    name,
    status: 'fail',
    message: 'this finding has gone; take it off the list, so that it cannot come back unseen',
    at: known.at,
  };
}

/** A proof that a known finding refutes is excused, unless the gate asks for it by its whole name. */
function proofsHold({ pattern, status }: RequiredProof, proofs: Proof[], excused: Set<string>): Judged {
  const name = `proofs: ${pattern === '*' ? 'all' : pattern}`;
  const expression = new RegExp(`^${pattern.replace(/[^*\w]/g, '\\$&').replace(/\*+/g, '.*')}$`, 'i');
  const matched = proofs.filter((proof) => expression.test(proof.name));
  if (matched.length === 0) {
    return { name, status: 'fail', message: 'no such proof was made; "cpucheck prove DESIGN --json" lists the names' };
  }
  const isExcused = (proof: Proof): boolean =>
    proof.status === 'refuted' && pattern.includes('*') && excused.has(proof.name);
  const missing = matched.filter((proof) => proof.status !== 'proved' && proof.status !== status && !isExcused(proof));
  if (missing.length === 0) return { name, status: 'pass', message: describeProofs(matched) };
  return { name, status: 'fail', message: listed(missing.map((proof) => `${proof.name} is ${proof.status}`)) };
}

function coverageHolds(percent: number, { coverage: [coverage] }: Outcome): Judged[] {
  if (percent === 0 || !coverage) return [];
  const name = `hazard coverage of ${percent}%`;
  if (coverage.covered * 100 >= percent * coverage.reachable)
    return [{ name, status: 'pass', message: describeCoverage(coverage) }];
  const missed = listed(coverage.cases.filter(({ hits }) => hits === 0).map(describeCase));
  return [
    {
      name,
      status: 'fail',
      message: `${coverage.covered} of ${coverage.reachable} cases; raise "runs" to reach: ${missed}`,
    },
  ];
}

export function splitFindings({ known }: GateEntry, findings: Finding[]): { fresh: Finding[]; old: Finding[] } {
  const old = findings.filter((finding) => known.some((entry) => isKnownAs(finding, entry)));
  return { fresh: findings.filter((finding) => !old.includes(finding)), old };
}

/** Work that was cut short shows its new findings, but says nothing about what it did not reach. */
export function requirementsOf(entry: GateEntry, outcome: Outcome, cutShort: boolean): Requirement[] {
  const { fresh, old } = splitFindings(entry, outcome.findings);
  const excused = new Set(old.flatMap((finding) => finding.refutes ?? []));
  const judged = cutShort
    ? newFindings(fresh).filter(({ status }) => status === 'fail')
    : [
        ...newFindings(fresh),
        ...entry.known.map((known) => stillThere(known, outcome.findings)),
        ...entry.proofs.map((required) => proofsHold(required, outcome.proofs, excused)),
        ...coverageHolds(entry.coverage, outcome),
      ];
  return judged.map((requirement) => ({ design: entry.design, ...requirement, at: requirement.at ?? entry.at }));
}
