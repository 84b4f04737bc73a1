/** One bug: the failure that showed it, the experiments that locate it, and the change that mends it, if one does. */
import type { Position } from '../../core/input/diagnostic.js';
import type { TestCase } from '../../core/model/execution.js';
import type { Ration } from '../../core/result/ration.js';
import type { Design } from '../../isa/design/design.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { Diagnosis } from '../explain/diagnose.js';
import { type Source, sourceOf } from '../repair/source.js';
import { affectedBy } from './affected.js';
import type { Candidate } from './candidates.js';
import { exhibitOf } from './evidence.js';
import { EFFORT, Inquiry } from './inquiry.js';
import { place } from './places.js';
import { Sites } from './sites.js';
import { lineOf } from './statement.js';

const sources = new WeakMap<Design, Source>();

export function sourceFor(design: Design): Source {
  const source = sources.get(design) ?? sourceOf(design);
  sources.set(design, source);
  return source;
}

export class Cause {
  inquiry?: Inquiry;
  mend?: Candidate;
  /** The cause that this one turned out to be another part of. */
  partOf?: Cause;
  /** The later cause whose change made this one's needless. */
  yieldedTo?: Cause;
  /** Only a proof found it, so no program can tell that it is gone. */
  isRare = false;
  /** What the diagnosis saw for itself, such as the start of a floating value. */
  private readonly seenAt: Position[];
  private readonly blamed: string[];

  constructor(readonly diagnosis: Diagnosis) {
    this.seenAt = diagnosis.finding.sources ?? [];
    this.blamed = [...diagnosis.finding.instructions];
  }

  get whole(): Cause {
    return this.partOf?.whole ?? this;
  }

  /** It has no change, or one that may only paper over some of its failures. */
  get isDoubtful(): boolean {
    const { mend, inquiry } = this;
    return !mend || !inquiry?.mendsKin(mend) || (mend.cost >= 2 && mend.missed > 0);
  }

  /** The sites at which other values mend its witness, the likeliest first. */
  get sites(): string[] {
    return this.inquiry?.suspects.flatMap(({ site, statement }) => (statement.absent ? [] : (site ?? []))) ?? [];
  }

  /** The lines to look at, the likeliest first. */
  get lines(): string[] {
    return this.diagnosis.finding.suspects?.map(({ at }) => lineOf(at)) ?? [];
  }

  /** `fuzzer` runs `design`, or that with other causes mended. `others` are further programs that fail. */
  locate(design: Design, fuzzer: Fuzzer, others: TestCase[], effort = EFFORT.usual, ration?: Ration): void {
    const { test } = this.diagnosis;
    if (effort === EFFORT.none || ration?.isSpent || !fuzzer.runner || !exhibitOf(fuzzer, test)?.mismatch) return;
    const source = sourceFor(design);
    const { cpu } = fuzzer.design;
    const sites = new Sites(cpu === design.cpu ? { ...cpu, model: source.model } : cpu);
    this.inquiry = new Inquiry(fuzzer, sites, source.statements(sites), test, others, effort, ration);
    this.reconsider();
  }

  /** Takes the change that does best on all the programs that the inquiry has now. */
  reconsider(): void {
    const { inquiry, diagnosis } = this;
    if (!inquiry) return;
    const best = inquiry.search();
    const before = this.mend;
    this.yieldedTo = undefined;
    this.mend = best && inquiry.isConvincing(best) ? best : undefined;
    place(inquiry, diagnosis, this.seenAt);
    if (this.mend !== before)
      diagnosis.finding.instructions = [
        ...new Set([...this.blamed, ...(this.mend ? affectedBy(inquiry, this.mend, diagnosis) : [])]),
      ];
  }

  yieldTo(later: Cause): void {
    this.mend = undefined;
    this.yieldedTo = later;
  }

  /** Takes in a later failure that has this cause too. */
  absorb(part: Cause): Cause {
    const [own, other] = [this.diagnosis.finding, part.diagnosis.finding];
    this.blamed.push(...other.instructions.slice(0, 1));
    own.instructions = [...new Set([...own.instructions, ...this.blamed])];
    if (part.mend && !this.mend)
      Object.assign(own, { sources: other.sources, suspects: other.suspects, path: other.path });
    return part;
  }
}
