/** The proofs that two designs are the same: through the spec where both follow it, and directly where they do not. */

import type { Proof } from '../../core/result/proof.js';
import { ALL_PROGRAMS, holds, restingOn } from '../../core/result/proof.js';
import { missingFrom, placesOf } from '../../discover/state.js';
import { abilitiesOf } from '../../engine/choose.js';
import type { Design } from '../../isa/design/design.js';
import type { Instruction } from '../../isa/spec/isa.js';
import { holdsAlone, proveAlone } from '../prove/bounded/alone.js';
import { Explorer } from '../prove/bounded/explorer.js';
import { runIdle } from '../prove/bounded/idle.js';
import { provePairs } from '../prove/bounded/pairs.js';
import { isCoverable, PAIRS } from '../prove/bounded/trials.js';
import { combineProofs, type ProofBudget } from '../prove/obligation.js';
import { Subject } from '../prove/subject.js';
import { Miter } from './miter.js';
import type { Side } from './side.js';

function miterOf(subjects: readonly Subject[]): Miter | undefined {
  const explorers = subjects.flatMap((subject) => {
    const places =
      !abilitiesOf(subject.design).model || subject.marks.arrived === 0 ? undefined : placesOf(subject.design);
    const idle = places && !missingFrom(subject.design) && runIdle(subject);
    return idle ? [new Explorer(subject, places, idle)] : [];
  });
  return explorers.length === subjects.length ? new Miter(explorers) : undefined;
}

/** What one design's proofs say of an instruction, which rests on those of reset and of the lemmas. */
function claimOf(name: string, proofs: readonly Proof[], { isa }: Design): Proof | undefined {
  const lemmas = proofs.filter((proof) => !isa.catalog.has(proof.name) && proof.name !== PAIRS);
  const own = proofs.find((proof) => proof.name === name);
  const failed = lemmas.find((lemma) => !holds(lemma));
  return own ? restingOn(own, lemmas) : failed && { ...failed, name };
}

function throughSpec(name: string, claims: readonly (Proof | undefined)[]): Proof | undefined {
  const holding = claims.filter((claim) => claim !== undefined).filter(holds);
  if (holding.length < claims.length) return undefined;
  const limits = new Set(holding.flatMap(({ status, scope }) => (status === 'bounded' && scope ? [scope] : [])));
  return combineProofs(
    name,
    holding,
    `both follow the spec${limits.size > 0 ? `: ${[...limits].join('; and ')}` : ' from any state'}`,
  );
}

/** `proofs` are those of each side against the spec. */
export async function proveSame(
  sides: readonly Side[],
  proofs: readonly Proof[][],
  budget: ProofBudget,
): Promise<Proof[]> {
  const subjects = sides.map(
    (side) => new Subject(side.design, budget, (test, name) => side.found.examine(test, name)),
  );
  const shapes = subjects[0].idioms.shapes.filter((shape) => isCoverable(subjects[0], shape));
  let made: { miter?: Miter } | undefined;
  const directly = async (name: string, prove: (miter: Miter) => Promise<Proof>): Promise<Proof> => {
    const findings = sides.flatMap((side) => side.findings);
    const isRefuted = findings.some(({ refutes }) => refutes?.includes(name));
    if (isRefuted) return { name, status: 'refuted', seconds: 0 };
    made ??= { miter: miterOf(subjects) };
    if (!made.miter) return { name, status: 'unknown', seconds: 0, scope: 'the state of a design could not be found' };
    const proof = await prove(made.miter);
    return holds(proof) ? { ...proof, scope: `both make the same writes: ${proof.scope}` } : proof;
  };
  const proveInstruction = ({ name }: Instruction): Proof | Promise<Proof> => {
    const claims = proofs.map((each, i) => claimOf(name, each, sides[i].design));
    // A proof of short sequences can set aside a fault that both have, but not a doubt about one of them.
    const doubt = claims.find((claim, i) => claim && !holds(claim) && !sides[i].isFaulty);
    const shape = shapes.find(({ instruction }) => instruction.name === name);
    const known = throughSpec(name, claims) ?? doubt;
    if (known) return known;
    if (shape) return directly(name, (miter) => proveAlone(miter, shape));
    return { name, status: 'unknown', seconds: 0, scope: 'only a proof for all programs covers it' };
  };
  // Why a side is not proved for all programs may be a counterexample, and that must show.
  const limits = proofs.flatMap((each, i) =>
    each
      .filter(({ name, status }) => name === ALL_PROGRAMS && status === 'bounded')
      .map((limit) => ({ ...limit, scope: `of ${sides[i].design.name}, ${limit.scope}` })),
  );
  const results = [...limits, ...(await Promise.all(sides[0].design.isa.instructions.map(proveInstruction)))];

  const pairs = proofs.flat().filter(({ name }) => name === PAIRS);
  const isPipelined = sides.some(({ design }) => design.cpu.timing === 'pipelined');
  if (pairs.length === 0 && !(made && isPipelined)) return results;
  const same = shapes.filter(({ instruction }) =>
    results.some((proof) => proof.name === instruction.name && holdsAlone(proof)),
  );
  const known = made ? undefined : throughSpec(PAIRS, pairs);
  return [...results, known ?? (await directly(PAIRS, (miter) => provePairs(miter, same)))];
}
