/** Locates one failure: finds the suspects, then tries ever larger changes to them until one mends all that fails. */
import type { TestCase } from '../../core/model/execution.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import { type Candidate, type Proposal, Workbench } from './candidates.js';
import { type Exhibit, exhibitOf, gatherEvidence } from './evidence.js';
import type { Sites } from './sites.js';
import type { Size, Statement } from './statement.js';
import { findSuspects, type Suspect } from './suspects.js';

/** A factor on the number of experiments. They are counted and not timed, so that every machine gives one answer. */
export const EFFORT = { none: 0, brief: 0.25, usual: 1, thorough: 6 };

const OVERRIDE_CYCLES = 300_000;
/** A witness that runs longer gets fewer changes tried on it. */
const SHORT_CYCLES = 300;
/** Whose changes are tried, of what size, and how many; and the penalty below which a change makes that needless. */
const ROUNDS: [Suspect['standing'], Size, count: number, bar: number][] = [
  ['mends', 1, 1500, 0],
  ['mends', 2, 1500, 2.2],
  ['matters', 1, 2000, 2],
  ['mends', 3, 1500, 3.1],
  ['mends', 4, 2000, 3.6],
  ['matters', 3, 500, 5],
  ['matters', 2, 1000, 5],
  ['matters', 4, 300, 5],
  ['idle', 1, 500, 5],
  ['idle', 2, 300, 5],
];
const FIRST_ROUNDS = 4;
const MAX_RIVALS = 100;
/** A change that breaks more programs than this says nothing about its place. */
const MAX_BROKEN = 3;
/** Large changes are many, so they are made only for the likeliest suspects. */
const LARGE_SUSPECTS = 40;

export class Inquiry {
  readonly suspects: Suspect[];
  readonly witness: Exhibit;
  readonly exhibits: Exhibit[];
  /** The failing programs that differ little from the witness. */
  readonly neighbours: Exhibit[];
  private readonly workbench: Workbench;
  private candidates: Candidate[] = [];
  /** What each round has yet to try. A greater effort goes through them again. */
  private readonly waiting: (Proposal[] | undefined)[] = [];
  private turn = 0;
  /** The best change leaves a program failing that a rival mends, so it may be only part of the cure. */
  private isWider = false;

  /** `test` fails on the design of `fuzzer`, whose model is that of `sites` as far as it can be observed. */
  constructor(
    readonly fuzzer: Fuzzer,
    readonly sites: Sites,
    statements: Statement[],
    test: TestCase,
    others: TestCase[],
    private readonly effort: number,
  ) {
    this.witness = exhibitOf(fuzzer, test) as Exhibit;
    const evidence = gatherEvidence(fuzzer, this.witness, others);
    const { near, far } = evidence;
    this.neighbours = near.failing;
    this.exhibits = [this.witness, ...near.failing, ...near.passing, ...far.failing, ...far.passing];
    this.suspects = findSuspects(
      fuzzer,
      sites,
      statements,
      this.witness,
      evidence,
      OVERRIDE_CYCLES * Math.sqrt(effort),
    );
    this.workbench = new Workbench(fuzzer.design, sites);
  }

  /** The change that breaks the fewest programs and mends the most, if any mends the witness. */
  search(): Candidate | undefined {
    const passes = this.effort > 1 ? [1, this.effort - 1] : [this.effort];
    for (; this.turn < passes.length * ROUNDS.length; this.turn++) {
      const round = this.turn % ROUNDS.length;
      const [, , count, bar] = ROUNDS[round];
      const best = this.leader(this.candidates);
      if (best && best.penalty < bar) continue;
      // What such a change leaves failing is most likely another bug, which no larger one would mend either.
      if (best && this.turn >= FIRST_ROUNDS && best.cost < bar && !this.isWider && this.mendsKin(best)) break;
      this.waiting[round] ??= this.proposals(round);
      const proposals = this.waiting[round].splice(
        0,
        count *
          passes[Math.floor(this.turn / ROUNDS.length)] *
          Math.min(1, SHORT_CYCLES / (this.witness.mismatch?.steps ?? 1)),
      );
      this.candidates.push(...this.workbench.screen(proposals, this.witness));
      if (ROUNDS[round][1] === 3) this.candidates.push(...this.workbench.screen(this.workbench.pairs(), this.witness));
    }
    return this.leader(this.candidates);
  }

  /** Whether a change breaks nothing, and mends more than the witness by luck. */
  isConvincing(candidate: Candidate): boolean {
    const { neighbours } = this;
    return (
      candidate.broken === 0 && 2 * neighbours.filter((exhibit) => !candidate.run(exhibit)).length >= neighbours.length
    );
  }

  /** Judges the changes by one more program from now on. */
  admit(test: TestCase): Exhibit | undefined {
    const exhibit = exhibitOf(this.fuzzer, test);
    if (exhibit) this.exhibits.push(exhibit);
    if (exhibit?.mismatch) this.isWider ||= this.candidates.slice(0, MAX_RIVALS).some((rival) => !rival.run(exhibit));
    return exhibit;
  }

  dismiss(candidate: Candidate): void {
    this.candidates = this.candidates.filter((other) => other !== candidate);
  }

  /** The best change of each of the lines that have the best. */
  leaders(count: number): Candidate[] {
    const found: Candidate[] = [];
    for (let rest = this.candidates; found.length < count; ) {
      const best = this.leader(rest);
      if (!best) break;
      found.push(best);
      rest = rest.filter(({ line }) => line !== best.line);
    }
    return found;
  }

  /** Whether a change breaks nothing, and mends every program that has the witness's instructions. */
  mendsKin(candidate: Candidate): boolean {
    const spelt = ({ test }: Exhibit): string =>
      Array.from(test.program.words, (word) => this.fuzzer.shapes.of(word)?.number).join();
    const kin = this.neighbours.filter((exhibit) => spelt(exhibit) === spelt(this.witness));
    return this.isConvincing(candidate) && kin.every((exhibit) => !candidate.run(exhibit));
  }

  /** Always runs the next program on the change that is doing best, so that most are dropped after a few. */
  private leader(among: Candidate[]): Candidate | undefined {
    const { exhibits } = this;
    for (;;) {
      let best: Candidate | undefined;
      for (const candidate of among) if (!best || candidate.penalty < best.penalty) best = candidate;
      if (!best || best.broken > MAX_BROKEN) return undefined;
      if (best.judged === exhibits.length) return best;
      for (const { penalty } = best; best.penalty === penalty && best.judged < exhibits.length; )
        best.judge(exhibits[best.judged]);
    }
  }

  /** The cheapest changes first, with a head start for the likelier suspects. */
  private proposals(round: number): Proposal[] {
    const [standing, size] = ROUNDS[round];
    const ranked = this.suspects
      .filter((suspect) => (suspect.statement.isOdd ? 'mends' : suspect.standing) === standing)
      .slice(0, size === 4 ? LARGE_SUSPECTS * Math.max(this.effort, 1) : undefined)
      .flatMap((suspect) =>
        suspect.statement
          .changes(size, suspect.moments ?? [])
          .sort((a, b) => a.cost - b.cost)
          .map((change, index) => ({
            suspect,
            change,
            rank: change.cost + index / (size === 3 ? 100 : 300) - suspect.score / 2,
          })),
      );
    return ranked.sort((a, b) => a.rank - b.rank);
  }
}
