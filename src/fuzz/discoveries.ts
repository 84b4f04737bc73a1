import type { TestCase } from '../model/execution.js';
import type { Finding } from '../result/result.js';
import type { Fuzzer } from './fuzzer.js';
import { type Avoidance, avoidBoth } from './generate/avoidance.js';

/** Past these, a design is so broken that more findings would only repeat the first. */
const MAX_FINDINGS = 12;
const MAX_REPEATS = 24;

/** The distinct bugs found in one design, and how to keep out of their way. */
export class Discoveries {
  readonly findings: Finding[] = [];
  avoid: Avoidance = {};
  private readonly bySignature = new Map<string, Finding>();
  private readonly sightings = new Map<string, number>();
  private repeats = 0;

  constructor(readonly fuzzer: Fuzzer) {}

  get full(): boolean {
    return this.findings.length >= MAX_FINDINGS || this.repeats >= MAX_REPEATS;
  }

  /** Whether `test` fails. If so, it is shrunk, and kept unless its bug is known. `refutes` names the proof that gave it. */
  examine(test: TestCase, refutes?: string): boolean {
    const diagnosis = this.fuzzer.diagnose(test);
    if (!diagnosis) return false;
    const { signature } = diagnosis;
    const sightings = this.sightings.get(signature) ?? 0;
    this.sightings.set(signature, sightings + 1);
    const avoid = diagnosis.avoid[Math.min(sightings, diagnosis.avoid.length - 1)];
    const finding = this.bySignature.get(signature) ?? diagnosis.finding;
    if (finding === diagnosis.finding) this.findings.push(finding);
    else if (refutes === undefined) this.repeats++;
    if (refutes !== undefined) finding.refutes = [...new Set([...(finding.refutes ?? []), refutes])];
    for (const known of [signature, ...(diagnosis.avoid[0].instructions ?? [])]) {
      if (!this.bySignature.has(known)) this.bySignature.set(known, finding);
    }
    this.avoid = avoidBoth(this.avoid, avoid);
    return true;
  }
}
