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

/** Each entry excuses one finding at most: if it can, one for which the instruction that it names is most to blame. */
function excusesOf(known: KnownFinding[], findings: Finding[]): Map<Finding, KnownFinding> {
  const excuses = new Map<Finding, KnownFinding>();
  const place = (entry: KnownFinding, tried: Set<Finding>): boolean => {
    const fitting = findings.filter((finding) => isKnownAs(finding, entry));
    const blamed = fitting.filter((each) => isKnownAs({ ...each, instructions: each.instructions.slice(0, 1) }, entry));
    return (blamed.length > 0 ? blamed : fitting).some((finding) => {
      const rival = excuses.get(finding);
      if (tried.has(finding) || (rival && !place(rival, tried.add(finding)))) return false;
      excuses.set(finding, entry);
      return true;
    });
  };
  for (const entry of known) place(entry, new Set());
  // Two forms of a controller differ once for each signal, and no program tells those findings apart.
  for (const [finding, entry] of [...excuses]) {
    const isAlike = ({ signals }: Finding): boolean =>
      entry.kind === 'controller' || signals.some((signal) => finding.signals.includes(signal));
    for (const other of findings.filter((each) => each.kind === 'controller' && !excuses.has(each))) {
      if (isKnownAs(other, entry) && isAlike(other)) excuses.set(other, entry);
    }
  }
  return excuses;
}

function instructionOf({ instruction, name }: KnownFinding): string | undefined {
  return (instruction ?? name)?.toLowerCase();
}

/** One cause is one finding, so a finding that affects several instructions may stand for an entry for each. */
function presentAmong(known: KnownFinding[], findings: Finding[]): Set<KnownFinding> {
  const excuses = excusesOf(known, findings);
  const present = new Set(excuses.values());
  for (const [finding, first] of excuses) {
    const unclaimed = new Set<string | undefined>(finding.instructions);
    unclaimed.delete(instructionOf(first));
    for (const entry of known)
      if (!present.has(entry) && isKnownAs(finding, entry) && unclaimed.delete(instructionOf(entry)))
        present.add(entry);
  }
  return present;
}

/** Another bug's witness may be put down to a finding because it needs that finding's instruction to set it up. */
function ownProofs(finding: Finding, known: KnownFinding[], { checked }: Outcome): string[] {
  const { instructions, refutes = [] } = finding;
  const named = known.filter((entry) => isKnownAs(finding, entry)).map(instructionOf);
  const culprits = instructions.filter((name, i) => i === 0 || named.includes(name));
  const own = refutes.filter((proof) => proof.split(' ').some((word) => culprits.includes(word)));
  if (own.length > 0) return own;
  return refutes.filter((proof) => !checked.some(({ instructions }) => instructions.includes(proof)));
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

function stillThere(known: KnownFinding, isThere: boolean): Judged {
  const name = `known finding: ${[known.name, known.instruction, known.signal, known.kind].filter((part) => part).join(' ')}`;
  if (isThere) return { name, status: 'pass', message: known.reason ?? 'still there' };
  return {
    name,
    status: 'fail',
    message: 'this finding has gone; take it off the list, so that it cannot come back unseen',
    at: known.at,
  };
}

/** A proof that a known finding refutes, or that rests on such, is excused, unless the gate asks for it by its whole name. */
function proofsHold({ pattern, status }: RequiredProof, proofs: Proof[], excused: Set<string>): Judged {
  const name = `proofs: ${pattern === '*' ? 'all' : pattern}`;
  const expression = new RegExp(`^${pattern.replace(/[^*\w]/g, '\\$&').replace(/\*+/g, '.*')}$`, 'i');
  const matched = proofs.filter((proof) => expression.test(proof.name));
  if (matched.length === 0) {
    return { name, status: 'fail', message: 'no such proof was made; "cpucheck prove DESIGN --json" lists the names' };
  }
  const isExcused = (proof: Proof): boolean =>
    pattern.includes('*') &&
    (proof.status === 'refuted'
      ? excused.has(proof.name)
      : proof.restsOn?.every((lemma) => excused.has(lemma)) === true);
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
  const excuses = excusesOf(known, findings);
  const old = findings.filter((finding) => excuses.has(finding));
  return { fresh: findings.filter((finding) => !old.includes(finding)), old };
}

/** Work that was cut short shows its new findings, but says nothing about what it did not reach. */
export function requirementsOf(entry: GateEntry, outcome: Outcome, cutShort: boolean): Requirement[] {
  const { fresh, old } = splitFindings(entry, outcome.findings);
  const excused = new Set(old.flatMap((finding) => ownProofs(finding, entry.known, outcome)));
  const present = presentAmong(entry.known, outcome.findings);
  const judged = cutShort
    ? newFindings(fresh).filter(({ status }) => status === 'fail')
    : [
        ...newFindings(fresh),
        ...entry.known.map((known) => stillThere(known, present.has(known))),
        ...entry.proofs.map((required) => proofsHold(required, outcome.proofs, excused)),
        ...coverageHolds(entry.coverage, outcome),
      ];
  return judged.map((requirement) => ({ design: entry.design, ...requirement, at: requirement.at ?? entry.at }));
}
