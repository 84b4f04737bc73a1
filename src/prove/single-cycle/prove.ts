import { not } from '../../model/build.js';
import type { Proof } from '../../result/result.js';
import { discharge } from '../obligation.js';
import { backedBy, type Subject } from '../subject.js';
import { behavesAsExpected } from './clock.js';
import type { Case, Induction } from './induction.js';
import { refute } from './refute.js';

const SCOPE = 'one clock equals the spec, from any state and for any field values';

export async function proveCase(subject: Subject, { places }: Induction, one: Case): Promise<Proof> {
  const { instruction, assumptions, clock, expectation, state } = one;
  const claim = behavesAsExpected(clock, expectation, state);
  const { proof } = await discharge({ name: instruction.name, assumptions, claim, scope: SCOPE }, subject.budget);
  if (proof.status !== 'refuted') return proof;
  return backedBy(proof, await refute(subject, places, one, [...assumptions, not(claim)]));
}
