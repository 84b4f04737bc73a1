/** The bounded proof, for a CPU of which nothing is known but where it keeps its registers and data. */
import { setImmediate } from 'node:timers/promises';
import type { Shape } from '../../fuzz/shape.js';
import { add, constant, read, TRUE, ult } from '../../model/build.js';
import type { Term } from '../../model/term.js';
import type { Proof } from '../../result/result.js';
import { combineProofs, type ProofBudget } from '../obligation.js';
import { proveReset } from '../reset.js';
import { isUnconfirmed, type Subject } from '../subject.js';
import type { Explorer, Trial, TrialProver } from './explorer.js';
import { CLEARANCE, type Use } from './scenario.js';
import { aloneTrials, FARTHEST, nameOf, PAIRS, pairTrials, producersOf } from './trials.js';

/** The defaults for one query, and for all the pairs. */
const QUERY_SECONDS = 10;
const PAIR_SECONDS = 12;
const SMALL = 8;
const NARROW = `only for operands from -${SMALL} to ${SMALL - 1}, since the solver did not finish on all`;

const hold = (proofs: readonly Proof[]): boolean => proofs.every(({ status }) => status === 'bounded');

function limited({ subject: { budget } }: TrialProver): ProofBudget {
  return { ...budget, time: budget.time ?? QUERY_SECONDS };
}

function scopeOf({ design }: Subject, { jumps }: Shape, values: string): string {
  return [
    `alone, ${values}, with a few choices of registers`,
    ...(jumps ? [`to targets 1, 2 or at least ${CLEARANCE} words away`] : []),
    ...(design.isa.exceptions ? ['raising no exception'] : []),
  ].join(', ');
}

async function proveTrials(prover: TrialProver, shape: Shape, trials: Trial[], scope: string): Promise<Proof> {
  const { name } = shape.instruction;
  const proofs: Proof[] = [];
  for (const trial of trials) if (hold(proofs)) proofs.push(...(await prover.prove(trial, limited(prover))).proofs);
  if (proofs.length === 0) return { name, status: 'unknown', seconds: 0, scope: 'no defined program was found for it' };
  const combined = combineProofs(name, proofs, scope);
  return hold(proofs) ? combined : { ...combined, scope: proofs.at(-1)?.scope };
}

export async function proveAlone(prover: TrialProver, shape: Shape): Promise<Proof> {
  const { subject } = prover;
  const trials = aloneTrials(subject, shape);
  const proof = await proveTrials(prover, shape, trials, scopeOf(subject, shape, 'for all values'));
  if (proof.status !== 'unknown' || isUnconfirmed(proof) || shape.instruction.timing.busy === 0) return proof;
  // No solver shows a hand-built multiplier or divider right for all operands.
  const isSmall = (index: number): Term => ult(add(read('GPR', constant(5, index), 32), SMALL), 2 * SMALL);
  const assumptions = Array.from({ length: 31 }, (_, i) => isSmall(i + 1));
  const narrow = trials.map((trial) => ({ ...trial, assumptions }));
  return proveTrials(prover, shape, narrow, scopeOf(subject, shape, NARROW));
}

/** Whether an instruction has been shown right for all values, and so is worth pairing with others. */
export function holdsAlone({ status, scope }: Proof): boolean {
  return status === 'proved' || (status === 'bounded' && !scope?.includes(NARROW));
}

export function proveBoundedReset({ subject, places, start }: Explorer): Promise<Proof[]> {
  const scope = 'from an empty pipeline with any register and memory contents';
  return proveReset(subject, places, {
    ready: () => TRUE,
    running: start.state,
    assumptions: [],
    scope,
    bounded: true,
  });
}

/** The proofs of every pair that begins with `producer`, or undefined if `isOver` before they are done. */
async function proveFollowers(
  prover: TrialProver,
  producer: Use,
  trials: Trial[],
  isOver: () => boolean,
): Promise<Proof[] | undefined> {
  const budget = limited(prover);
  const { result } = await prover.prove(
    { name: `${nameOf(producer)} as a producer`, partOf: PAIRS, sequence: [producer] },
    budget,
  );
  const writes = producer.shape.destination !== undefined && producer.destination !== 0;
  const opaque = writes && result?.op !== 'const' && prover.subject.markStream === 'registers' ? result : undefined;
  const proofs: Proof[] = [];
  const waiting = [...trials];
  let failed = false;
  // Several at once, so that the solver has work while the next are simulated.
  const lane = async (): Promise<void> => {
    while (waiting.length > 0 && !failed && !isOver()) {
      const tried = await prover.prove({ ...(waiting.shift() as Trial), opaque }, budget);
      proofs.push(...tried.proofs);
      failed ||= tried.proofs.some(({ status }) => status === 'refuted');
      await setImmediate();
    }
  };
  await Promise.all(Array.from({ length: 4 }, lane));
  return failed || (waiting.length === 0 && !prover.subject.budget.signal?.aborted) ? proofs : undefined;
}

/** Running out of time only shortens the list of first instructions that are covered. */
export async function provePairs(prover: TrialProver, shapes: readonly Shape[]): Promise<Proof> {
  const { subject } = prover;
  const { signal, time } = subject.budget;
  const started = performance.now();
  const usage = process.cpuUsage();
  let asked = 0;
  let isSpent = false;
  const isOver = (): boolean => {
    // Processor time, so that a busy machine covers as much as an idle one. Asking for it takes a system call.
    isSpent ||= time === undefined && ++asked % 64 === 0 && process.cpuUsage(usage).user > 1e6 * PAIR_SECONDS;
    return isSpent || !!signal?.aborted;
  };
  const producers = producersOf(subject, shapes);
  const covered: string[] = [];
  const seconds = (): number => Math.round(performance.now() - started) / 1000;
  let count = 0;
  for (const producer of producers) {
    const trials = pairTrials(subject, producer, shapes);
    const proofs = await proveFollowers(prover, producer, trials, isOver);
    if (!proofs) break;
    if (!hold(proofs)) return { ...combineProofs(PAIRS, proofs), seconds: seconds() };
    covered.push(nameOf(producer));
    count += new Set(proofs.map(({ name }) => name)).size;
  }
  const first =
    covered.length === producers.length ? 'any instruction' : `in the time allowed, ${covered.join(', ') || 'none'}`;
  const omitted = subject.idioms.shapes
    .filter((shape) => !shapes.includes(shape))
    .map(({ instruction }) => instruction.name);
  const scope = [
    `${count} pairs, for all values: ${first}, then each that depends on it, 1 to ${FARTHEST} instructions later`,
    ...(omitted.length > 0 ? [`no proof covers pairs with ${omitted.join(', ')}`] : []),
  ].join('; ');
  return { name: PAIRS, status: 'bounded', seconds: seconds(), scope };
}
