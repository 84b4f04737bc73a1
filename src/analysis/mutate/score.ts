import type { Fate, Verdict } from './trial.js';

/** The totals of `mutate --json`. */
interface Score {
  mutants: number;
  killedByFuzzing: number;
  killedByProof: number;
  equivalent: number;
  undecided: number;
  disputed: number;
  /** How many of those that were not killed stall needlessly. */
  slow: number;
  /** How many killed mutants the user's programs catch, if any were given. */
  caught?: number;
  /** The median number of words in the programs that kill. */
  medianWitness?: number;
}

export function isKilled({ fate }: Verdict): boolean {
  return fate === 'killed-by-fuzzing' || fate === 'killed-by-proof';
}

export function scoreOf(verdicts: Verdict[]): Score {
  const having = (wanted: Fate): number => verdicts.filter(({ fate }) => fate === wanted).length;
  const lengths = verdicts.flatMap(({ program }) =>
    program ? program.words.length + (program.handler?.length ?? 0) : [],
  );
  const scored = verdicts.some(({ caught }) => caught !== undefined);
  return {
    mutants: verdicts.length,
    killedByFuzzing: having('killed-by-fuzzing'),
    killedByProof: having('killed-by-proof'),
    equivalent: having('equivalent'),
    undecided: having('undecided'),
    disputed: verdicts.filter(({ disputed }) => disputed).length,
    slow: verdicts.filter((verdict) => verdict.slow && !isKilled(verdict)).length,
    caught: scored ? verdicts.filter((verdict) => isKilled(verdict) && verdict.caught).length : undefined,
    medianWitness: lengths.sort((a, b) => a - b).at(lengths.length >> 1),
  };
}
