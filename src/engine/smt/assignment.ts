import { allOnes } from '../../core/model/operators.js';
import type { Term } from '../../core/model/term.js';
import { evaluator, postorder } from '../../core/model/walk.js';

/** The value of any term in one solution. Variables and words that the query does not constrain are zero. */
export type Assignment = (term: Term) => bigint;

/** The variables and memory reads of `terms`, operands first. */
export function leavesOf(terms: readonly Term[]): Term[] {
  return postorder(terms).filter(({ op }) => op === 'var' || op === 'read');
}

/** Gives each of `leaves`, which are in the order of `leavesOf`, its value. Of two reads of one word the first counts. */
export function assign(leaves: readonly Term[], values: readonly bigint[]): Assignment {
  const known = new Map<string, bigint>();
  const assignment = evaluator({
    variable: (name, width) => known.get(`variable ${width} ${name}`) ?? 0n,
    read: (memory, address) => known.get(`word ${address} ${memory}`) ?? 0n,
  });
  leaves.forEach(({ op, name, width, args }, i) => {
    const key = op === 'var' ? `variable ${width} ${name}` : `word ${assignment(args[0])} ${name}`;
    if (!known.has(key)) known.set(key, values[i]);
  });
  return assignment;
}

export function satisfies(assignment: Assignment, assertions: readonly Term[]): boolean {
  return assertions.every((assertion) => assignment(assertion) === 1n);
}

/** Another solution of `assertions`, in which what does not matter is zero and what does is small, or -1, if it can be. */
export function simplest(assertions: readonly Term[], solution: Assignment): Assignment {
  const leaves = leavesOf(assertions);
  const values = leaves.map(solution);
  const holds = (): boolean => satisfies(assign(leaves, values), assertions);
  for (const [i, value] of values.entries()) {
    const simpler = [...new Set([0n, 1n, value & 0x7fffn, allOnes(leaves[i].width), value])];
    const found = simpler.slice(0, simpler.indexOf(value)).some((candidate) => {
      values[i] = candidate;
      return holds();
    });
    if (!found) values[i] = value;
  }
  return assign(leaves, values);
}
