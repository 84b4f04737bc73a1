/** A claim about a design, and how far it holds. It is part of the JSON of `--json`. */
export interface Proof {
  name: string;
  status: 'proved' | 'bounded' | 'refuted' | 'unknown';
  seconds: number;
  /** What the proof covers and assumes; for `bounded`, the depth; for `unknown`, why. */
  scope?: string;
  design?: string;
  /** If it is `unknown` only because these other proofs do not hold, their names. */
  restsOn?: string[];
  /** If `all programs` is only `bounded`, the lemma at which its proof ended. */
  lemma?: string;
}

/** The name of the proof that sums up those of a CPU's instructions, if they hold. */
export const ALL_PROGRAMS = 'all programs';

/** Whether it lets a run pass. A refutation that no program shows is not a finding, but it is no proof either. */
export function holds({ status }: Proof): boolean {
  return status === 'proved' || status === 'bounded';
}

/** Whether there are proofs, and each covers all runs. */
export function areProved(proofs: readonly Proof[]): boolean {
  return proofs.length > 0 && proofs.every(({ status }) => status === 'proved');
}

/** A claim holds only as far as all the lemmas that its proof took for granted. */
export function restingOn(claim: Proof, lemmas: readonly Proof[]): Proof {
  if (!holds(claim)) return claim;
  const restsOn = lemmas.filter((lemma) => !holds(lemma)).map(({ name }) => name);
  if (restsOn.length > 0) {
    const scope = `the proof rests on ${restsOn.map((name) => `"${name}"`).join(' and ')}, which does not hold`;
    return { ...claim, status: 'unknown', scope, restsOn };
  }
  const limit = lemmas.find(({ status }) => status === 'bounded');
  return limit && claim.status === 'proved' ? { ...claim, status: 'bounded', scope: limit.scope } : claim;
}
