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
  private readonly signatures = new Set<string>();
  private repeats = 0;

  constructor(readonly fuzzer: Fuzzer) {}

  get full(): boolean {
    return this.findings.length >= MAX_FINDINGS || this.repeats >= MAX_REPEATS;
  }

  /** Whether `test` fails. If so, it is shrunk, and kept unless it shows a bug that is known. */
  examine(test: TestCase): boolean {
    const diagnosis = this.fuzzer.diagnose(test);
    if (!diagnosis) return false;
    const { finding, signature, avoid } = diagnosis;
    if (this.signatures.has(signature)) this.repeats++;
    else this.findings.push(finding);
    for (const known of [signature, ...(avoid.instructions ?? [])]) this.signatures.add(known);
    this.avoid = avoidBoth(this.avoid, avoid);
    return true;
  }
}
