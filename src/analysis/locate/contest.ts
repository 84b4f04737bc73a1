/** Finds the best of many changes with few runs. A penalty only grows, so only the change that leads is run further. */
import type { Candidate } from './candidates.js';
import type { Exhibit } from './evidence.js';
import type { Extras } from './extras.js';
import type { Work } from './work.js';

/** A change that breaks more programs than this says nothing about its place. */
const MAX_BROKEN = 3;
/** When the work is used up, so many changes are judged to the end. */
const FINALISTS = 3;
/** So many rivals get to show that an instruction works which the leader does away with. */
const SECOND_OPINIONS = 8;

export class Contest {
  /** How often each program has been run, and has told against a change. */
  private readonly records = new Map<Exhibit, { runs: number; told: number }>();

  /** The first of `exhibits` is the witness. More may be added. */
  constructor(
    private readonly exhibits: readonly Exhibit[],
    private readonly extras: Extras,
    private readonly work: Work,
  ) {}

  /** The change with the least penalty. Past `allowance`, the best of those that have come furthest. */
  leader(among: readonly Candidate[], allowance: number): Candidate | undefined {
    const mayGoOn = this.work.allow(allowance);
    const queue = among.toSorted((a, b) => a.penalty - b.penalty);
    for (let best = queue.shift(); best && best.broken <= MAX_BROKEN; best = queue.shift()) {
      const isJudged = best.judged.size === this.exhibits.length;
      if (isJudged && best.lost) {
        const rivals = best.mayLose ? queue.slice(0, SECOND_OPINIONS).filter(({ lost }) => !lost) : [];
        for (const rival of rivals) rival.survey(this.extras);
        return rivals.length > 0 && !best.mayLose ? this.leader(among, allowance) : best;
      }
      if (isJudged) best.survey(this.extras);
      else if (mayGoOn()) this.advance(best);
      else return this.leader(finalistsOf([best, ...queue]), Infinity);
      const { penalty } = best;
      let [low, high] = [0, queue.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (queue[middle].penalty < penalty) low = middle + 1;
        else high = middle;
      }
      queue.splice(low, 0, best);
    }
    return undefined;
  }

  /** Runs programs until one tells against the change. Those that have told most for their length come first. */
  private advance(candidate: Candidate): void {
    const { exhibits, records, work } = this;
    const waiting = exhibits
      .filter((exhibit) => !candidate.judged.has(exhibit))
      .map((exhibit) => {
        const record = records.get(exhibit) ?? { runs: 0, told: 0 };
        records.set(exhibit, record);
        return { exhibit, record, price: (work.priceOfRun(exhibit.cycles) * (record.runs + 2)) / (record.told + 0.5) };
      })
      .sort((a, b) => a.price - b.price);
    const { penalty } = candidate;
    for (const { exhibit, record } of waiting) {
      candidate.judge(exhibit, exhibit === exhibits[0]);
      record.runs++;
      if (candidate.penalty === penalty) continue;
      record.told++;
      return;
    }
  }
}

function finalistsOf(candidates: Candidate[]): Candidate[] {
  return candidates
    .sort((a, b) => a.broken - b.broken || b.mended - a.mended || a.penalty - b.penalty)
    .slice(0, FINALISTS);
}
