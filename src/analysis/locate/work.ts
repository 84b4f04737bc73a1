/** Experiments are counted and not timed, so that every machine gives one answer. A unit takes about a microsecond. */
import type { Ration } from '../../core/result/ration.js';
import type { Sites } from './sites.js';

/** The work of one run apart from its cycles, of thinking up a change, of building one into a model, and of one term. */
export const PRICE = { run: 30, proposal: 40, change: 900, term: 5 };
/** For each wire of a model: the work of shrinking a failure, and of setting up an inquiry into it. */
export const PRICE_PER_WIRE = { shrinking: 40, inquiry: 300 };
/** One cycle of a model with this many sites is one unit. */
const SITES_PER_UNIT = 1500;

export class Work {
  spent = 0;
  private readonly perCycle: number;

  /** Once the `ration` is spent, no more is allowed, whatever the count. */
  constructor(
    sites: Sites,
    private readonly ration?: Ration,
  ) {
    this.perCycle = sites.weight / SITES_PER_UNIT;
  }

  priceOfRun(cycles: number): number {
    return PRICE.run + cycles * this.perCycle;
  }

  /** A test of whether less than `amount`, or that share of it, has been spent since now. */
  allow(amount: number): (share?: number) => boolean {
    const before = this.spent;
    return (share = 1) => this.spent - before < share * amount && (amount === Infinity || !this.ration?.isSpent);
  }
}
