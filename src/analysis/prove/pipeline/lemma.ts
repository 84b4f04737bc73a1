import { all } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Cut } from '../../../discover/pipeline/flow.js';
import type { Obligation } from '../obligation.js';
import type { Claims } from './claims.js';

/** One obligation of the pipeline's proof, with what it takes to explain a counterexample. */
export interface Lemma extends Obligation {
  claims: Claims;
  /** The cuts that it takes for right, which `operandLemma` must then prove for its instruction. */
  trusts?: Cut[];
}

export function lemma(name: string, scope: string, assumptions: Term[], claims: Claims): Lemma {
  return { name, scope, assumptions, claims, claim: all([...claims.values()]) };
}
