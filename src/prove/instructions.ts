/** Proves a design's instructions by the strongest argument that it allows. */
import type { Proof } from '../result/result.js';
import { Explorer, idleState } from './bounded/explorer.js';
import { proveAlone, proveBoundedReset, provePairs } from './bounded/prove.js';
import { startSlot } from './bounded/scenario.js';
import { isCoverable } from './bounded/trials.js';
import { inductionFor } from './single-cycle/induction.js';
import { proveOneClock } from './single-cycle/prove.js';
import { locate, missingFrom } from './state/locate.js';
import type { Places } from './state/places.js';
import type { Subject } from './subject.js';

/** For a design that cannot even be started, a program that any working CPU gets through. */
function failedStart(subject: Subject, reason: string): Proof {
  const { idioms, marks } = subject;
  const everyRegister = Array.from({ length: 31 }, (_, i) => ({ array: 'GPR' as const, index: i + 1 }));
  const locations = [
    ...everyRegister,
    { array: 'MEM' as const, index: 1 },
    ...[...subject.design.isa.state.keys()].map((state) => ({ state })),
  ];
  const programs = locations.map((location) => [
    ...(idioms.set(location, 0x1234) ?? []),
    0,
    0,
    0,
    ...(idioms.show(location) ?? []),
  ]);
  programs.push([...Array<number>(startSlot(subject)).fill(0), marks.arrived]);
  const confirmed = programs.some((words) =>
    [0, 1].some((unknowns) => subject.confirm({ program: { words }, stimulus: { unknowns } })),
  );
  return { name: 'instructions', status: confirmed ? 'refuted' : 'unknown', seconds: 0, scope: reason };
}

async function proveBounded(subject: Subject, places: Places): Promise<Proof[]> {
  const idle = idleState(subject);
  if (!idle) return [failedStart(subject, 'the design does not fetch one nop after another from reset')];
  const explorer = new Explorer(subject, places, idle);
  const shapes = subject.idioms.shapes.filter((shape) => isCoverable(subject, shape));
  const [reset, ...alone] = await Promise.all([
    proveBoundedReset(explorer),
    ...shapes.map((shape) => proveAlone(explorer, shape)),
  ]);
  const sound = shapes.filter((_, i) => alone[i].status === 'bounded');
  return [...reset, ...alone, ...(await provePairs(explorer, sound))];
}

async function proveByInduction(subject: Subject, places: Places): Promise<Proof[] | undefined> {
  const induction = await inductionFor(subject, places);
  if (!induction) return undefined;
  const cases = subject.design.isa.instructions.map((instruction) => proveOneClock(subject, induction, instruction));
  const [basis, ...proofs] = await Promise.all([induction.proveBasis(), ...cases]);
  return [...basis, ...proofs];
}

export async function proveInstructions(subject: Subject): Promise<Proof[]> {
  const places = locate(subject);
  const missing = missingFrom(subject, places);
  if (missing) return [failedStart(subject, `cannot find where the design keeps ${missing}`)];
  return (await proveByInduction(subject, places)) ?? proveBounded(subject, places);
}
