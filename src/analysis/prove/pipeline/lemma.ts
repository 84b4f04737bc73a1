import { all } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Selector } from '../../../isa/design/pipeline.js';
import type { Instruction } from '../../../isa/spec/isa.js';
import type { Obligation } from '../obligation.js';
import type { Claims } from './claims.js';
import type { Reader } from './step.js';

/** One obligation of the pipeline's proof, with what it takes to explain a counterexample. */
export interface Lemma extends Obligation {
  claims: Claims;
  about?: AboutInstruction;
}

export interface AboutInstruction {
  instruction: Instruction;
  word: Term;
  /** The selectors that the lemma takes for right, which `operandLemma` must then prove for this instruction. */
  trusts: Selector[];
  /** Gives the spec's terms their values in the lemma. */
  value: Reader;
}

export function lemma(name: string, scope: string, assumptions: Term[], claims: Claims): Lemma {
  return { name, scope, assumptions, claims, claim: all([...claims.values()]) };
}
