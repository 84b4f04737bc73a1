/** One design's half of a comparison: the search for mistakes of its own. */

import type { Finding } from '../../core/result/finding.js';
import { mergeOutcomes, type Outcome } from '../../core/result/result.js';
import { exceptionRig } from '../../discover/exceptions/rig.js';
import { fuzzerFor } from '../../discover/rig.js';
import { abilitiesOf } from '../../engine/choose.js';
import type { Design } from '../../isa/design/design.js';
import { Fuzzer, MAX_STEPS } from '../../trial/fuzzer.js';
import { formatWrite } from '../../trial/trace.js';
import { testOf, writeOf } from '../../trial/witness.js';
import { Discoveries } from '../fuzz/discoveries.js';
import { fuzz } from '../fuzz/fuzz.js';
import type { ProofBudget } from '../prove/obligation.js';
import { prove } from '../prove/prove.js';
import { DifferenceJudge } from './judge.js';

async function fuzzAndProve(found: Discoveries, budget: ProofBudget, stopAtFirst: boolean): Promise<Outcome> {
  const { design } = found.fuzzer;
  const { stats } = await fuzz(design, budget, found);
  const isDone = !abilitiesOf(design).model || (stopAtFirst && found.full);
  const { proofs } = isDone
    ? { proofs: [] }
    : await prove(design, { ...budget, only: ['instructions'], stopAtFirst }, found);
  return mergeOutcomes([{ stats, proofs, findings: found.findings }]);
}

/** Checks a design against the spec, as far as its first finding. Two designs without one are the same. */
export function screen(design: Design, budget: ProofBudget): Promise<Outcome> {
  return fuzzAndProve(new Discoveries(fuzzerFor(design), { effort: 0, limit: 1 }), budget, true);
}

export class Side {
  private compiled?: { found: Discoveries; judge: DifferenceJudge };

  constructor(
    readonly design: Design,
    private readonly screened: Outcome,
    private readonly rival: { design: Design; screened: Outcome },
  ) {}

  /** It keeps only the programs on which the rival does otherwise. */
  get found(): Discoveries {
    return this.compile().found;
  }

  /** Whether a program is known on which it leaves the spec. */
  get isFaulty(): boolean {
    return this.screened.findings.length > 0;
  }

  get sawSharedFault(): boolean {
    return this.compiled?.judge.sawSharedFault ?? false;
  }

  /** The proofs of this design against the spec, and the work done for them since it was screened. */
  async search(budget: ProofBudget): Promise<Partial<Outcome>> {
    if (!this.isFaulty) return { proofs: this.screened.proofs };
    const { proofs, stats } = await fuzzAndProve(this.found, budget, false);
    return { proofs, stats };
  }

  /** All that was found so far, each with what the rival does. */
  get findings(): Finding[] {
    return (this.compiled?.found.findings ?? []).map((finding) => ({
      ...finding,
      message: `${finding.message}; ${this.contrast(finding)}`,
    }));
  }

  private contrast({ program, stimulus }: Finding): string {
    const { name } = this.rival.design;
    const run = program && this.compile().judge.onRival(testOf(program, stimulus), MAX_STEPS);
    if (!run) return `no such fault was found in ${name}`;
    if (!run.mismatch) return `${name} gets this program right`;
    const write = writeOf(run.mismatch.observed);
    return `${name} goes wrong in another way, with ${write ? formatWrite(write) : 'a missing write'}`;
  }

  private compile(): { found: Discoveries; judge: DifferenceJudge } {
    if (this.compiled) return this.compiled;
    const { design, rival } = this;
    const judge = new DifferenceJudge(fuzzerFor(design), {
      fuzzer: fuzzerFor(rival.design),
      isClean: rival.screened.findings.length === 0,
    });
    const rig = exceptionRig(design);
    const fuzzer = new Fuzzer(design, {
      ...rig,
      judge(own) {
        // The rig's source counts on its judge having looked at the design.
        rig.judge?.(own);
        return judge;
      },
    });
    this.compiled = { judge, found: new Discoveries(fuzzer) };
    return this.compiled;
  }
}
