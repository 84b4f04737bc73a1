/** The second part of the bounded proof: each instruction, followed by each that depends on it. */
import { setImmediate } from 'node:timers/promises';
import type { Proof } from '../../../core/result/proof.js';
import type { Shape } from '../../../trial/shape.js';
import { combineProofs, type ProofBudget } from '../obligation.js';
import { isUnconfirmed, type Subject } from '../subject.js';
import { isArithmetic } from './alone.js';
import type { Trial, TrialProver } from './explorer.js';
import type { Use } from './scenario.js';
import { FARTHEST, nameOf, PAIRS, pairTrials, producersOf } from './trials.js';

/** The default for all the pairs, in processor time, so that a busy machine covers as much as an idle one. */
const PAIR_SECONDS = 12;
/** Until one instruction has been paired with all others, there is nothing to show for the time. */
const FIRST_SECONDS = 48;
const QUERY_SECONDS = 10;
/** Trials in progress at once, so that the solver has work while the next are simulated. */
const LANES = 4;

function hasFailed(proof: Proof): boolean {
  return proof.status === 'refuted' || isUnconfirmed(proof);
}

/** A function that tells whether the time is up. */
function timer({ signal, time }: ProofBudget, seconds: () => number): () => boolean {
  const usage = process.cpuUsage();
  let asked = 0;
  let isSpent = false;
  return () => {
    // Reading the processor time costs as much as a trial.
    isSpent ||= time === undefined && ++asked % 64 === 0 && process.cpuUsage(usage).user > 1e6 * seconds();
    return isSpent || !!signal?.aborted;
  };
}

function consumerOf({ sequence }: Trial): Shape {
  return (sequence.findLast((item) => typeof item !== 'number') as Use).shape;
}

/**
 * Proves the pairs that begin with `producer`, until one fails or the time is up. A multiplication or division on which the
 * solver does not finish is taken out of `shapes`, or it would keep every producer from being covered.
 */
async function proveFollowers(
  prover: TrialProver,
  producer: Use,
  shapes: Set<Shape>,
  isOver: () => boolean,
): Promise<{ proofs: Proof[]; isComplete: boolean }> {
  const { subject } = prover;
  const budget = { ...subject.budget, time: subject.budget.time ?? QUERY_SECONDS };
  const alone = { name: `${nameOf(producer)} as a producer`, partOf: PAIRS, sequence: [producer] };
  const { result } = await prover.prove(alone, budget);
  const opaque = producer.destination !== 0 && result?.op !== 'const' ? result : undefined;
  const waiting = pairTrials(subject, producer, [...shapes]);
  const proofs: Proof[] = [];
  let allHold = true;
  const lane = async (): Promise<void> => {
    while (waiting.length > 0 && allHold && !isOver()) {
      const trial = waiting.shift() as Trial;
      const consumer = consumerOf(trial);
      if (!shapes.has(consumer)) continue;
      const tried = await prover.prove({ ...trial, opaque }, budget);
      const holds = tried.proofs.every(({ status }) => status === 'bounded');
      if (!holds && isArithmetic(consumer) && !tried.proofs.some(hasFailed)) shapes.delete(consumer);
      else {
        proofs.push(...tried.proofs);
        allHold &&= holds;
      }
      await setImmediate();
    }
  };
  await Promise.all(Array.from({ length: LANES }, lane));
  return { proofs, isComplete: allHold && waiting.length === 0 };
}

function scopeOf({ idioms }: Subject, shapes: readonly Shape[], count: number, first: string): string {
  const omitted = idioms.shapes.filter((shape) => !shapes.includes(shape)).map(({ instruction }) => instruction.name);
  const pairs = `${count} pairs, for all values: ${first}, then each that depends on it, 1 to ${FARTHEST} instructions later`;
  return omitted.length > 0 ? `${pairs}; no proof covers pairs with ${omitted.join(', ')}` : pairs;
}

/** Running out of time only shortens the list of first instructions that are covered. */
export async function provePairs(prover: TrialProver, shapes: readonly Shape[]): Promise<Proof> {
  const { subject } = prover;
  await subject.budget.whenAlone?.();
  const started = performance.now();
  const seconds = (): number => Math.round(performance.now() - started) / 1000;
  const producers = producersOf(subject, shapes);
  const paired = new Set(shapes);
  const covered: string[] = [];
  let count = 0;
  const isOver = timer(subject.budget, () => (count > 0 ? PAIR_SECONDS : FIRST_SECONDS));
  for (const producer of producers) {
    if (isOver()) break;
    const { proofs, isComplete } = await proveFollowers(prover, producer, paired, isOver);
    if (proofs.some(hasFailed)) return { ...combineProofs(PAIRS, proofs.filter(hasFailed)), seconds: seconds() };
    if (!isComplete) continue;
    covered.push(nameOf(producer));
    count += new Set(proofs.map(({ name }) => name)).size;
  }
  if (count === 0) return { name: PAIRS, status: 'unknown', seconds: seconds(), scope: 'no pair was proved' };
  const some = `in the time allowed, ${covered.join(', ')}`;
  const scope = scopeOf(subject, [...paired], count, covered.length === producers.length ? 'any instruction' : some);
  return { name: PAIRS, status: 'bounded', seconds: seconds(), scope };
}
