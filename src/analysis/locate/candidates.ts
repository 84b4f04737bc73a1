/** The second experiment: build many changes into the model at once, and run programs on each. */
import { bit, eq, mux, slice, variable } from '../../core/model/build.js';
import type { TestCase } from '../../core/model/execution.js';
import { flattener } from '../../core/model/frame.js';
import { type Term, termsRequested } from '../../core/model/term.js';
import { rewriter } from '../../core/model/walk.js';
import type { Survey } from '../../discover/survey.js';
import type { Design } from '../../isa/design/design.js';
import type { Mismatch } from '../../trial/judge.js';
import type { Exhibit } from './evidence.js';
import type { Extras } from './extras.js';
import { Lab, type Setting } from './lab.js';
import { reachOf } from './overrides.js';
import type { Sites, Values } from './sites.js';
import type { Change, Description } from './statement.js';
import { lineOf } from './statement.js';
import type { Suspect } from './suspects.js';
import { PRICE, type Work } from './work.js';

/** The high half picks a group of changes that have the same sites, and the low half one of them. */
const CHOICE = variable(' choice', 32);
/** More changes than this in one model, or changes made of more terms, make its compilation slower than two. */
const BATCH = { changes: 2000, terms: 200_000 };
const MAX_NEAR_MISSES = 30;
/** Breaking a program outweighs leaving any number unmended, and that outweighs any cost. */
const WEIGHT = { broken: 1000, missed: 20 };
/** The cost of losing an instruction beyond the profile. That is no bar, since the bug may be what made it work. */
const LOSS = 4;
/**
 * A stall hides many bugs, so a change that adds one costs more: once, and for each program that it slows. But where
 * the witness lacks a stall that the course's pipeline has, it is the change that does without that costs more.
 */
const PACE = { usual: { slower: 3, each: 0.06, hasty: 0 }, lacking: { slower: 0, each: 0.03, hasty: 2 } };

export interface Proposal {
  suspect: Suspect;
  change: Change;
}

/** A change that makes the witness pass, with its record on the exhibits so far. */
export class Candidate {
  readonly judged = new Set<Exhibit>();
  broken = 0;
  mended = 0;
  missed = 0;
  private surveyed?: { extras: Extras; survey: Survey };
  private slower = 0;
  private isHasty = false;
  private place?: string;

  constructor(
    readonly proposal: Proposal,
    readonly values: Values,
    private readonly lab: Lab,
    private readonly setting: Setting,
    private readonly pace: typeof PACE.usual,
  ) {}

  get line(): string {
    this.place ??= lineOf(this.proposal.change.describe().at);
    return this.place;
  }

  get cost(): number {
    const { slower, each, hasty } = this.pace;
    return this.proposal.change.cost + (this.slower > 0 ? slower + each * this.slower : 0) + (this.isHasty ? hasty : 0);
  }

  /** The instructions beyond the profile that it breaks, once it has been surveyed. */
  get lost(): string[] | undefined {
    return this.surveyed?.extras.lostIn(this.surveyed.survey);
  }

  /** It does away with one that might work, were the bug mended in another way. */
  get mayLose(): boolean {
    return this.surveyed?.extras.isUnsureOf(this.surveyed.survey) ?? false;
  }

  /** It only grows as more exhibits are judged. */
  get penalty(): number {
    const harm = WEIGHT.broken * this.broken + WEIGHT.missed * this.missed + (this.lost?.length ? LOSS : 0);
    return harm + this.cost + (1 - this.proposal.suspect.score) / 20;
  }

  run({ test, patience }: Exhibit): Mismatch | undefined {
    return this.lab.run(test, this.setting, patience);
  }

  passes(test: TestCase): boolean {
    return !this.lab.run(test, this.setting);
  }

  survey(extras: Extras): void {
    this.surveyed ??= { extras, survey: extras.survey(this.lab.engineAt(this.setting)) };
  }

  judge(exhibit: Exhibit, isWitness: boolean): void {
    const [before, after] = [exhibit.mismatch, this.run(exhibit)];
    this.judged.add(exhibit);
    // A program that gets further than it did has most likely met another bug.
    if (after && before) this.missed += 1 - Math.sign(reachOf(after) - reachOf(before)) / 2;
    else if (after) this.broken++;
    else if (before) this.mended++;
    // The witness is minimal, so if only its last value was wrong, it was as long as it should be.
    const isComparable =
      !before ||
      (isWitness &&
        before.observed &&
        before.observed.target === before.expected?.target &&
        before.observed.pc === before.expected.pc);
    const isLonger = (this.lab.trace?.steps ?? 0) > exhibit.cycles;
    if (isWitness) this.isHasty = !isLonger;
    if (!after && isComparable && isLonger) this.slower += Number(exhibit.isOnCourse());
  }
}

function pick(terms: Term[], level = 32 - Math.clz32(terms.length - 1)): Term {
  if (terms.length === 1) return terms[0];
  const half = 1 << (level - 1);
  if (terms.length <= half) return pick(terms, level - 1);
  return mux(bit(CHOICE, level - 1), pick(terms.slice(half), level - 1), pick(terms.slice(0, half), level - 1));
}

function isCloser(after: Mismatch, { expected, observed }: Mismatch): boolean {
  if (!expected || !observed || after.expected?.time !== expected.time || after.observed?.target !== observed.target)
    return false;
  const [was, is] = [observed, after.observed].map(({ value }) => value ^ expected.value);
  return is !== was && (is & ~was) === 0;
}

function together(a: Candidate, b: Candidate): Proposal {
  const changes = [a, b].map(({ proposal }) => proposal.change);
  const describe = (): Description => {
    const [first, second] = changes.map((change) => change.describe());
    const spellings = first.spellings.flatMap((edits) => second.spellings.map((others) => [...edits, ...others]));
    return { at: first.at, words: `${first.words}, and ${second.words}`, spellings };
  };
  const change = {
    cost: changes[0].cost + changes[1].cost,
    values: () => new Map([...a.values, ...b.values]),
    describe,
  };
  return { suspect: a.proposal.suspect, change };
}

export class Workbench {
  private readonly nearMisses: Candidate[] = [];
  /** The changes to the model that have been tried. Many edits come to the same one. */
  private readonly tried = new Map<string, Values>();
  private readonly flatten: (term: Term) => Term;

  constructor(
    private readonly design: Design,
    private readonly sites: Sites,
    private readonly work: Work,
    private readonly lacksStall: boolean,
  ) {
    this.flatten = flattener(sites.cpu.model);
  }

  /** Those of the proposals that make the witness pass. */
  screen(proposals: Proposal[], witness: Exhibit, mayGoOn: () => boolean): Candidate[] {
    const mismatch = witness.mismatch as Mismatch;
    const survivors: Candidate[] = [];
    for (let next = 0; next < proposals.length && mayGoOn(); ) {
      const before = termsRequested();
      const fresh: { proposal: Proposal; values: Values }[] = [];
      for (const end = Math.min(next + BATCH.changes, proposals.length); next < end; next++) {
        if (termsRequested() - before > BATCH.terms || !mayGoOn()) break;
        const proposal = proposals[next];
        const values = proposal.change.values();
        if (values && this.isNew(values) && this.sites.admits(values)) fresh.push({ proposal, values });
      }
      const built = fresh.length > 0 ? this.build(fresh) : [];
      // A change to a module with many instances costs far more than the usual one, and so does any to a large model.
      this.work.spent += Math.max(PRICE.change * fresh.length, PRICE.term * (termsRequested() - before));
      for (const candidate of built) {
        const left = candidate.run(witness);
        if (!left) survivors.push(candidate);
        else if (isCloser(left, mismatch) && this.nearMisses.length < MAX_NEAR_MISSES) this.nearMisses.push(candidate);
      }
    }
    return survivors;
  }

  /** For two slips that spoil one write: changes in pairs, where each puts some of its bits right. */
  pairs(): Proposal[] {
    return this.nearMisses.flatMap((a, index, all) =>
      all
        .slice(index + 1)
        .flatMap((b) => ([...a.values.keys()].some((key) => b.values.has(key)) ? [] : together(a, b))),
    );
  }

  private isNew(values: Values): boolean {
    const identity = [...values].map(([key, { id }]) => `${key} ${id}`).join();
    return !this.tried.has(identity) && !!this.tried.set(identity, values);
  }

  private build(entries: { proposal: Proposal; values: Values }[]): Candidate[] {
    const { sites } = this;
    const groups = new Map<string, typeof entries>();
    for (const entry of entries) {
      const keys = [...entry.values.keys()].join();
      groups.get(keys)?.push(entry) ?? groups.set(keys, [entry]);
    }
    const rigged: Values = new Map();
    for (const [index, group] of [...groups.values()].entries()) {
      for (const key of group[0].values.keys()) {
        // Two changes that are each free of loops could make one together. So later wires are read as they were.
        const place = sites.order.get(key) ?? Infinity;
        const safe = rewriter({
          variable: (used) => ((sites.order.get(used.name) ?? -1) >= place ? this.flatten(used) : used),
        });
        const chosen = pick(group.map(({ values }) => safe(values.get(key) as Term)));
        const otherwise = rigged.get(key) ?? sites.all.get(key)?.term ?? variable(key, chosen.width);
        rigged.set(key, mux(eq(slice(CHOICE, 31, 16), index + 1), chosen, otherwise));
      }
    }
    const lab = new Lab(this.design, sites.holding(rigged), [CHOICE], this.work);
    return [...groups.values()].flatMap((group, high) =>
      group.map(({ proposal, values }, low) => {
        return new Candidate(
          proposal,
          values,
          lab,
          { [CHOICE.name]: (((high + 1) << 16) | low).toString(16) },
          this.lacksStall ? PACE.lacking : PACE.usual,
        );
      }),
    );
  }
}
