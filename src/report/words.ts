/** Wording that every kind of report shares. */

import type { Proof } from '../core/result/proof.js';
import type { Coverage, HazardCase, Result, Stats } from '../core/result/result.js';

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function describeStats({ programs, instructions, seconds }: Stats): string {
  return `${count(programs, 'program')}, ${count(instructions, 'instruction')}, in ${seconds.toFixed(1)} s`;
}

export function describeProofs(proofs: readonly Proof[]): string {
  const statuses = ['proved', 'bounded', 'refuted', 'unknown'] as const;
  const totals = statuses.map((status) => [proofs.filter((proof) => proof.status === status).length, status] as const);
  return totals.flatMap(([total, status]) => (total > 0 ? `${total} ${status}` : [])).join(', ');
}

export function describeCase({ producer, consumer, operand, distance }: HazardCase): string {
  return `${consumer} reads ${operand} from ${producer} at distance ${distance}`;
}

export function describeCoverage({ covered, reachable, cycles }: Coverage): string {
  const cases = `${covered} of ${count(reachable, 'reachable case')} covered`;
  if (!cycles) return cases;
  return `${cases}; a sample took ${count(cycles.taken, 'cycle')}, and Tuse/Tnew requires ${cycles.required.toLocaleString('en-US')}`;
}

export function describeVerdict({ verdict, findings }: Result): string {
  if (verdict === 'fail') return count(findings.length, 'finding');
  return verdict === 'pass' ? 'nothing found' : 'nothing found, but not everything could be checked';
}
