/** Proves two designs equal to each other on short sequences, for when neither equals the spec. */
import { add, all, FALSE, sub } from '../../core/model/build.js';
import { STREAMS } from '../../core/model/execution.js';
import type { Term } from '../../core/model/term.js';
import type { Proof } from '../../core/result/proof.js';
import type { Assignment } from '../../engine/smt/solver.js';
import type { Explorer, Followed, Trial, TrialProver, Tried } from '../prove/bounded/explorer.js';
import { Paths, type Way } from '../prove/bounded/paths.js';
import { type Scenario, scenariosOf } from '../prove/bounded/scenario.js';
import type { ProofBudget } from '../prove/obligation.js';
import { isSameWrite } from '../prove/state/ports.js';
import type { WriteTerms } from '../prove/state/spec.js';
import { backedBy, type Subject } from '../prove/subject.js';

interface Both extends Way {
  runs: Followed[];
}

export class Miter implements TrialProver {
  readonly subject: Subject;
  private readonly paths = new Paths();

  constructor(private readonly sides: readonly Explorer[]) {
    this.subject = sides[0].subject;
  }

  async prove(whole: Trial, budget: ProofBudget): Promise<Tried> {
    const { name, partOf, sequence } = whole;
    const trial = { name, partOf, sequence };
    const [first, second] = this.sides.map(({ subject }) =>
      scenariosOf(
        subject,
        sequence.map((item) => inTermsOf(subject, item)),
      ),
    );
    const proofs: Proof[] = [];
    for (const [index, scenario] of first.length === second.length ? first.entries() : []) {
      const scenarios = [scenario, second[index]];
      const assumptions = [...new Set(scenarios.flatMap((each) => each.assumptions))];
      const follow = (sample: Assignment): Both => {
        const runs = this.sides.map((side, i) => side.follow(trial, scenarios[i], sample));
        return { runs, path: runs.flatMap(({ path }) => path), right: this.agree(scenarios, runs) };
      };
      const coverage = await this.paths.cover(`${name} in both, case ${index + 1}`, assumptions, follow, budget);
      if (!coverage) continue;
      const { proof, wrong } = coverage;
      proofs.push({
        ...(wrong ? backedBy(proof, await this.refute(partOf, scenarios, wrong, assumptions)) : proof),
        name,
      });
      if (proof.status !== 'bounded') break;
    }
    return { proofs };
  }

  /** The second design's writes are first moved by what the two settings make of the spec's. */
  private agree([ours, theirs]: Scenario[], [first, second]: Followed[]): Term {
    const shared = STREAMS.filter((stream) => this.sides.every(({ subject }) => subject.ports[stream].length > 0));
    const [own, other] = this.sides.map(({ subject }) => subject.design.isa);
    const agreements = shared.map((stream) => {
      if (first.observed[stream].length !== second.observed[stream].length) return FALSE;
      const moved = second.observed[stream].map((write, i): WriteTerms => {
        const [wanted, theirWanted] = [ours, theirs].map(({ expected }) => expected[stream][i]?.value);
        const pc =
          write.pc && own.delaySlot === other.delaySlot ? add(write.pc, own.text.base - other.text.base) : undefined;
        return {
          ...write,
          pc,
          value: wanted && theirWanted ? add(write.value, sub(wanted, theirWanted)) : write.value,
        };
      });
      return all(first.observed[stream].map((write, i) => isSameWrite(write, moved[i])));
    });
    return all(agreements);
  }

  private async refute(
    refutes: string,
    scenarios: Scenario[],
    { runs, path, right }: Both,
    assumptions: Term[],
  ): Promise<boolean> {
    for (const [i, side] of this.sides.entries()) {
      if (await side.refute(refutes, scenarios[i], { ...runs[i], path, right }, assumptions)) return true;
    }
    return false;
  }
}

/** An instruction of a sequence, as the spec of `subject` has it. */
function inTermsOf({ idioms }: Subject, item: Trial['sequence'][number]): Trial['sequence'][number] {
  if (typeof item === 'number') return item;
  const { name } = item.shape.instruction;
  return { ...item, shape: idioms.shapes.find(({ instruction }) => instruction.name === name) ?? item.shape };
}
