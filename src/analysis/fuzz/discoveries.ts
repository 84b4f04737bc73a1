import type { TestCase } from '../../core/model/execution.js';
import type { Finding } from '../../core/result/finding.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import { type Avoidance, avoidBoth } from '../../trial/generate/avoidance.js';
import type { Diagnosis } from '../explain/diagnose.js';
import { investigate } from '../explain/diagnose.js';
import { type Dependence, schedule } from '../hazards/schedule.js';

/** Past these, a design is so broken that more findings would only repeat the first. */
const MAX_FINDINGS = 12;
const MAX_REPEATS = 24;
/** A longer program may be a roundabout way to a plainer bug, so a few more searches look for that. */
const PLAIN_LENGTH = 6;
const SECOND_LOOKS = 6;
const RUNS_PER_LOOK = 200;

function lengthOf({ finding: { program } }: Diagnosis): number {
  return (program?.words.length ?? 0) + (program?.handler?.length ?? 0);
}

function isPlain(diagnosis: Diagnosis): boolean {
  return lengthOf(diagnosis) <= PLAIN_LENGTH && !diagnosis.finding.program?.handler;
}

/** The distinct bugs found in one design, and how to keep out of their way. */
export class Discoveries {
  avoid: Avoidance = {};
  private readonly kept: Diagnosis[] = [];
  private readonly sightings = new Map<string, number>();
  private repeats = 0;

  constructor(readonly fuzzer: Fuzzer) {}

  get findings(): Finding[] {
    return this.kept.map(({ finding }) => finding);
  }

  get full(): boolean {
    return this.kept.length >= MAX_FINDINGS || this.repeats >= MAX_REPEATS;
  }

  /** Whether `test` fails. If so, it is shrunk, and kept unless its bug is known. `refutes` names the proof that gave it. */
  examine(test: TestCase, refutes?: string): boolean {
    const seen = investigate(this.fuzzer, test);
    if (!seen) return false;
    let bug = this.kept.find((known) => this.explains(known, seen));
    if (!bug) {
      const plainest = this.plainest(seen);
      bug = this.kept.find((known) => this.explains(known, plainest)) ?? plainest;
      if (bug === plainest) this.kept.push(bug);
      this.steerClear(plainest);
    } else {
      if (refutes === undefined) this.repeats++;
      this.steerClear(seen);
    }
    if (refutes !== undefined) bug.finding.refutes = [...new Set([...(bug.finding.refutes ?? []), refutes])];
    return true;
  }

  /** Each time that the same thing is seen, more is avoided. */
  private steerClear({ signature, avoid }: Diagnosis): void {
    const sightings = this.sightings.get(signature) ?? 0;
    this.sightings.set(signature, sightings + 1);
    this.avoid = avoidBoth(this.avoid, avoid[Math.min(sightings, avoid.length - 1)]);
  }

  /** Whether `other` is the bug of `known` again, or is a long program that could not do without that bug's trigger. */
  private explains(known: Diagnosis, other: Diagnosis): boolean {
    const { instructions = [], dependences = [] } = known.avoid[0];
    if (known.signature === other.signature || instructions.includes(other.signature)) return true;
    if (isPlain(other) || lengthOf(known) >= lengthOf(other)) return false;
    const scheduled = schedule(this.fuzzer.shapes, other.path);
    const nameAt = (step: number): string => scheduled.shapes[step]?.instruction.name ?? '';
    const isTrigger = ({ producer, consumer, field }: Dependence): boolean =>
      dependences.some(
        (trigger) =>
          trigger.field === field.name &&
          consumer - producer <= trigger.distance &&
          trigger.producers.includes(nameAt(producer)) &&
          trigger.consumers.includes(nameAt(consumer)),
      );
    return scheduled.dependences.some(isTrigger) || other.path.some((_, step) => instructions.includes(nameAt(step)));
  }

  private plainest(seen: Diagnosis): Diagnosis {
    const { fuzzer } = this;
    const withoutHandlers = avoidBoth(this.avoid, { topics: ['exceptions'] });
    let best = seen;
    for (let look = 0; look < SECOND_LOOKS && !isPlain(best) && fuzzer.engine.abilities.fast; look++) {
      const { failure } = fuzzer.search(look, RUNS_PER_LOOK, withoutHandlers);
      const other = failure && investigate(fuzzer, failure);
      if (other && lengthOf(other) < lengthOf(best) && this.explains(other, seen)) best = other;
    }
    return best;
  }
}
