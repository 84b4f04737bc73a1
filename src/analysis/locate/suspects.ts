/** Sorts a design's statements by what overriding their values does to failing and to passing programs. */
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { Evidence, Exhibit } from './evidence.js';
import { type Override, Overrides } from './overrides.js';
import type { Sites } from './sites.js';
import type { Statement } from './statement.js';

export interface Suspect {
  statement: Statement;
  /** `mends`: some value there makes the witness pass. `matters`: none was found, but others change what it does. */
  standing: 'mends' | 'matters' | 'idle';
  /** For `mends`: where, and in which cycle. Cycles before 0 are those of reset. */
  site?: string;
  cycle?: number;
  /** No single cycle would do. */
  throughout?: boolean;
  /** The share of other failing programs that it mends, less half that of the passing ones that it breaks. */
  score: number;
}

const OTHER_FAILING = 2;
const OTHER_PASSING = 24;

/** `maxCycles` bounds each of the three steps. The narrow sites come first, since they take the fewest. */
export function findSuspects(
  fuzzer: Fuzzer,
  sites: Sites,
  statements: Statement[],
  witness: Exhibit,
  { near }: Evidence,
  maxCycles: number,
): Suspect[] {
  const keys = [...new Set(statements.flatMap((statement) => statement.sites))].filter((key) => sites.live.has(key));
  const overrides = new Overrides(fuzzer, sites, keys);
  const probing = overrides.on(witness);
  const hasTime = (steps: number): boolean => overrides.lab.cycles < steps * maxCycles;
  const mattering = new Set(keys.filter((key) => hasTime(1) && probing.matters(key)));
  const mends = new Map<string, Override>();
  for (const key of [...mattering].sort((a, b) => overrides.widthOf(a) - overrides.widthOf(b))) {
    const override = hasTime(2) ? probing.mend(key) : undefined;
    if (override) mends.set(key, override);
  }
  const others = near.failing.slice(0, OTHER_FAILING).map((exhibit) => overrides.on(exhibit));
  const passing = near.passing.slice(0, OTHER_PASSING);
  const share = <T>(all: T[], holds: (each: T) => unknown): number => all.filter(holds).length / (all.length + 1);
  const suspects = statements.map((statement): Suspect => {
    const override = statement.sites.map((key) => mends.get(key)).find(Boolean);
    if (!override) {
      return { statement, standing: statement.sites.some((key) => mattering.has(key)) ? 'matters' : 'idle', score: -1 };
    }
    const { site, from, length } = override;
    const score =
      share(others, (other) => !hasTime(3) || other.mend(site)) -
      share(passing, (one) => overrides.breaks(one, override)) / 2;
    return { statement, standing: 'mends', site, cycle: from - probing.lead, throughout: length > 2, score };
  });
  return suspects.sort((a, b) => b.score - a.score);
}
