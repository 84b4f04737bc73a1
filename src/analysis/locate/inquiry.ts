/** Locates one failure: finds the suspects, then tries ever larger changes to them until one mends all that fails. */
import type { TestCase } from '../../core/model/execution.js';
import type { Ration } from '../../core/result/ration.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import { type Candidate, type Proposal, Workbench } from './candidates.js';
import { Contest } from './contest.js';
import { type Exhibit, exhibitOf, gatherEvidence, lacksStall } from './evidence.js';
import { Extras } from './extras.js';
import type { Sites } from './sites.js';
import type { Size, Statement } from './statement.js';
import { findSuspects, type Suspect } from './suspects.js';
import { PRICE, Work } from './work.js';

/** A factor on the number of experiments. */
export const EFFORT = { none: 0, least: 0.05, brief: 0.25, usual: 1, thorough: 6 };

/** The work of the usual effort: on overrides, on changes, and of that on one comparison of them. */
export const WORK = { overrides: 2_000_000, changes: 7_000_000, contest: 700_000 };
/** A witness that runs longer gets fewer changes tried on it. */
const SHORT_CYCLES = 300;
/** Whose changes are tried, of what size, and how many; and the penalty below which a change makes that needless. */
const ROUNDS: [Suspect['standing'], Size, count: number, bar: number][] = [
  ['mends', 1, 2000, 0],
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
/** Further suspects are left out of a round that has this many times the changes that it can try. */
const SURPLUS = 8;
/** Overrides often fail to show what the text alone makes a suspect, so this many of its changes go first. */
const ODD_CHANGES = 500;
/** Large changes are many, so they are made only for the likeliest suspects. */
const LARGE_SUSPECTS = 40;

export class Inquiry {
  readonly suspects: Suspect[];
  readonly witness: Exhibit;
  readonly exhibits: Exhibit[];
  /** The failing programs that differ little from the witness. */
  readonly neighbours: Exhibit[];
  readonly work: Work;
  private readonly mayGoOn: () => boolean;
  private readonly contest: Contest;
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
    ration?: Ration,
  ) {
    this.work = new Work(sites, ration);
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
      this.work,
      WORK.overrides * Math.sqrt(effort),
    );
    this.workbench = new Workbench(fuzzer.design, sites, this.work, lacksStall(fuzzer, this.witness));
    this.contest = new Contest(this.exhibits, new Extras(fuzzer.design, fuzzer.engine), this.work);
    this.mayGoOn = this.work.allow(WORK.changes * effort);
  }

  /** The change that breaks the fewest programs and mends the most, if any mends the witness. */
  search(): Candidate | undefined {
    const passes = this.effort > 1 ? [1, this.effort - 1] : [this.effort];
    const known = this.candidates.length;
    for (; this.turn < passes.length * ROUNDS.length && this.mayGoOn(); this.turn++) {
      const round = this.turn % ROUNDS.length;
      const [, , count, bar] = ROUNDS[round];
      const best = this.leader(this.candidates);
      if (best && best.penalty < bar && !(best.mayLose && this.turn < FIRST_ROUNDS)) continue;
      // A greater effort is for when no change does all that is asked.
      if (best && this.turn >= ROUNDS.length && best.broken + best.missed === 0 && !best.lost?.length) break;
      // What such a change leaves failing is most likely another bug, which no larger one would mend either.
      if (
        best &&
        this.turn >= FIRST_ROUNDS &&
        best.cost < bar &&
        !this.isWider &&
        !best.lost?.length &&
        this.mendsKin(best)
      )
        break;
      const share = count * Math.min(1, SHORT_CYCLES / (this.witness.mismatch?.steps ?? 1));
      this.waiting[round] ??= this.proposals(
        round,
        share * Math.max(SURPLUS, 2 * this.effort) * Math.min(this.effort, 1),
      );
      const proposals = this.waiting[round].splice(0, share * passes[Math.floor(this.turn / ROUNDS.length)]);
      this.candidates.push(...this.workbench.screen(proposals, this.witness, this.mayGoOn));
      if (ROUNDS[round][1] === 3)
        this.candidates.push(...this.workbench.screen(this.workbench.pairs(), this.witness, this.mayGoOn));
    }
    return this.leader(this.candidates, this.candidates.length > known);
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

  private leader(among: Candidate[], hasNew = false): Candidate | undefined {
    return this.contest.leader(among, hasNew || this.mayGoOn() ? WORK.contest * Math.sqrt(this.effort) : 0);
  }

  /** The cheapest changes first, with a head start for the likelier suspects. */
  private proposals(round: number, enough: number): Proposal[] {
    const [standing, size] = ROUNDS[round];
    const suspects = this.suspects
      .filter((suspect) => (suspect.statement.isOdd ? 'mends' : suspect.standing) === standing)
      .slice(0, size === 4 ? LARGE_SUSPECTS * Math.max(this.effort, 1) : undefined);
    const ranked: (Proposal & { rank: number })[] = [];
    for (const suspect of suspects) {
      if (ranked.length > enough && !suspect.statement.isOdd) continue;
      const changes = suspect.statement.changes(size, suspect.moments ?? []).sort((a, b) => a.cost - b.cost);
      for (const [index, change] of changes.entries())
        ranked.push({ suspect, change, rank: change.cost + index / (size === 3 ? 100 : 300) - suspect.score / 2 });
    }
    this.work.spent += PRICE.proposal * ranked.length;
    ranked.sort((a, b) => a.rank - b.rank);
    const odd = size === 1 ? ranked.filter(({ suspect }) => suspect.statement.isOdd).slice(0, ODD_CHANGES) : [];
    return [...new Set([...odd, ...ranked])];
  }
}
