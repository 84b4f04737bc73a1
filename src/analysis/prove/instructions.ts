/** Proves a design's instructions by the strongest argument that it allows. */

import type { Proof } from '../../core/result/proof.js';
import { ALL_PROGRAMS, restingOn } from '../../core/result/proof.js';
import type { Places } from '../../discover/places.js';
import { fuzzerFor } from '../../discover/rig.js';
import { missingFrom, placesOf } from '../../discover/state.js';
import { decode } from '../../isa/spec/encoding.js';
import { holdsAlone, isArithmetic, proveAlone, proveBoundedReset } from './bounded/alone.js';
import { Explorer } from './bounded/explorer.js';
import { runIdle } from './bounded/idle.js';
import { provePairs } from './bounded/pairs.js';
import { startSlot } from './bounded/scenario.js';
import { isCoverable } from './bounded/trials.js';
import type { Setback } from './pipeline/prove.js';
import { proveDiscovered } from './pipeline/prove.js';
import { type Induction, inductionFor } from './single-cycle/induction.js';
import { hiddenFor, proveClocks } from './single-cycle/prove.js';
import { isUnconfirmed, type Subject } from './subject.js';

const TRIAL_PROGRAMS = 50;

/** For a design on which no proof can start: the likeliest reason is that it fails almost any program. */
function failedStart(subject: Subject, reason: string): Proof {
  const name = 'instructions';
  const nops = { words: [...Array<number>(startSlot(subject)).fill(subject.design.isa.idle), subject.marks.arrived] };
  const tests = [{ program: nops, stimulus: {} }, ...fuzzerFor(subject.design).sample(1, TRIAL_PROGRAMS)];
  const fails = tests.some((test) => subject.confirm(test, name));
  return { name, status: fails ? 'refuted' : 'unknown', seconds: 0, scope: reason };
}

async function proveBounded(subject: Subject, places: Places): Promise<Proof[]> {
  if (subject.marks.arrived === 0) return [failedStart(subject, 'no instruction puts a constant into a register')];
  const idle = runIdle(subject);
  if (!idle) return [failedStart(subject, 'the design does not get through a row of nops from reset')];
  const explorer = new Explorer(subject, places, idle);
  const shapes = subject.idioms.shapes.filter((shape) => isCoverable(subject, shape));
  const resetting = proveBoundedReset(explorer);
  const quick = shapes.map((shape) => (isArithmetic(shape) ? undefined : proveAlone(explorer, shape)));
  // A multiplier may keep the solver to the end of the time, so it waits for the others.
  const [reset] = await Promise.all([resetting, ...quick]);
  const alone = await Promise.all(shapes.map((shape, i) => quick[i] ?? proveAlone(explorer, shape)));
  const sound = shapes.filter((_, i) => holdsAlone(alone[i]));
  return [...reset, ...alone, await provePairs(explorer, sound)];
}

async function proveByInduction(subject: Subject, induction: Induction): Promise<Proof[]> {
  const { basis, steps } = await proveClocks(subject, induction);
  const lemmas = basis.filter(({ name }) => !name.startsWith('reset'));
  const claims = steps.map((step) => restingOn(step, lemmas));
  const open = subject.design.isa.instructions.filter((_, i) => isUnconfirmed(steps[i]));
  const hidden = [...new Set(open.flatMap((instruction) => hiddenFor(subject, induction, instruction)))];
  if (hidden.length === 0) return [...basis, ...claims];
  // Runs from reset may reach the values of the hidden registers that the counterexample needs.
  const shown = (await proveBounded(subject, induction.places)).filter(({ status }) => status === 'refuted');
  const scope = `it fails for some values of ${hidden.slice(0, 3).join(', ')}, but no program was found that shows this`;
  const settled = claims.map((claim) =>
    isUnconfirmed(claim) ? (shown.find(({ name }) => name === claim.name) ?? { ...claim, scope }) : claim,
  );
  const names = new Set([...basis, ...steps].map(({ name }) => name));
  return [...basis, ...settled, ...shown.filter(({ name }) => !names.has(name))];
}

/** The bounded proof, with why it is all that there is. A counterexample that may be reachable shows beside it. */
async function fallBack(
  subject: Subject,
  places: Places,
  { reason, lemma, failed, failure }: Setback,
): Promise<Proof[]> {
  const bounded = await proveBounded(subject, places);
  const proofs = [...(failed ? [failed] : []), ...bounded.filter(({ name }) => name !== failed?.name)];
  if (proofs.some(({ status }) => status === 'refuted')) return proofs;
  const status = failure && subject.confirm(failure, ALL_PROGRAMS) ? 'refuted' : 'bounded';
  return [
    {
      name: ALL_PROGRAMS,
      status,
      seconds: 0,
      scope: `only short sequences are proved, since ${reason}`,
      ...(lemma && { lemma }),
    },
    ...proofs,
  ];
}

export async function proveInstructions(subject: Subject): Promise<Proof[]> {
  const { cpu, isa } = subject.design;
  const places = placesOf(subject.design);
  const missing = missingFrom(subject.design);
  if (missing) return [failedStart(subject, `cannot find where the design keeps ${missing}`)];
  const induction = await inductionFor(subject, places);
  if (induction) {
    const proofs = await proveByInduction(subject, induction);
    // If not even the idle word is seen to be right, the guess at the design's rhythm is more likely at fault.
    // So it is for a jump that annuls its slot, over which the design may spend a cycle that is no step of the spec.
    const telling = isa.instructions.filter((each) => each === decode(isa, isa.idle) || each.effects.jump?.annuls);
    const isOpen = proofs.some(
      ({ name, status }) => status === 'unknown' && telling.some((each) => each.name === name),
    );
    const isMisread = (cpu.timing !== 'single-cycle' || isa.delaySlot) && isOpen;
    return isMisread
      ? fallBack(subject, places, {
          reason: 'the time ran out, or it was not found where one instruction ends and the next begins',
        })
      : proofs;
  }
  const argued = await proveDiscovered(subject);
  return Array.isArray(argued) ? argued : fallBack(subject, places, argued);
}
