/** The bounded proof, for a CPU of which nothing is known but where it keeps its registers and data. */
import { setImmediate } from 'node:timers/promises';
import type { Shape } from '../../fuzz/shape.js';
import { TRUE } from '../../model/build.js';
import type { Proof } from '../../result/result.js';
import { combineProofs, type ProofBudget } from '../obligation.js';
import { proveReset } from '../reset.js';
import type { Explorer, Trial, TrialProver } from './explorer.js';
import { CLEARANCE, type Use } from './scenario.js';
import { aloneTrials, FARTHEST, nameOf, PAIRS, pairTrials, producersOf } from './trials.js';

/** The defaults for one query, and for all the pairs. */
const QUERY_SECONDS = 10;
const PAIR_SECONDS = 12;

const hold = (proofs: readonly Proof[]): boolean => proofs.every(({ status }) => status === 'bounded');

function limited({ subject: { budget } }: TrialProver): ProofBudget {
  return { ...budget, time: budget.time ?? QUERY_SECONDS };
}

function scopeOf({ subject }: TrialProver, { jumps }: Shape): string {
  return [
    'alone among nops, for all register, memory and immediate values, with a few choices of register numbers',
    ...(jumps ? [`to targets 1, 2, or at least ${CLEARANCE} words away`] : []),
    ...(subject.design.isa.exceptions ? ['raising no exception'] : []),
  ].join(', ');
}

export async function proveAlone(prover: TrialProver, shape: Shape): Promise<Proof> {
  const { name } = shape.instruction;
  const proofs: Proof[] = [];
  for (const trial of aloneTrials(prover.subject, shape)) {
    if (hold(proofs)) proofs.push(...(await prover.prove(trial, limited(prover))).proofs);
  }
  if (proofs.length === 0)
    return { name, status: 'unknown', seconds: 0, scope: 'no defined program that uses it was found' };
  const combined = combineProofs(name, proofs, scopeOf(prover, shape));
  return hold(proofs) ? combined : { ...combined, scope: proofs.at(-1)?.scope };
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
  // Processor time, so that a busy machine covers as much as an idle one.
  const isOver = (): boolean =>
    !!signal?.aborted || (time === undefined && process.cpuUsage(usage).user > 1e6 * PAIR_SECONDS);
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
    covered.length === producers.length ? 'every instruction' : `in the time allowed, ${covered.join(', ') || 'none'}`;
  const scope = `${count} pairs, for all values: ${first}, then each that depends on it, 1 to ${FARTHEST} instructions later`;
  return { name: PAIRS, status: 'bounded', seconds: seconds(), scope };
}
