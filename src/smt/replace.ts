import { concat, read, rebuild } from '../model/build.js';
import type { Op, Term } from '../model/term.js';
import { postorder } from '../model/walk.js';

/**
 * A function that replaces any part of a term, not only its variables. `replacement` is given each part, and what
 * that part has become now that its operands are replaced.
 */
export function replacer(replacement: (original: Term, rebuilt: Term) => Term | undefined): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const lookUp = (term: Term): Term => done.get(term) as Term;
  return (root) => {
    for (const term of done.has(root) ? [] : postorder([root])) {
      if (done.has(term)) continue;
      const args = term.args.map(lookUp);
      const rebuilt = args.every((arg, i) => arg === term.args[i]) ? term : rebuild(term, args);
      done.set(term, replacement(term, rebuilt) ?? rebuilt);
    }
    return lookUp(root);
  };
}

const COSTLY = new Set<Op>(['mul', 'udiv', 'urem', 'sdiv', 'srem']);

/**
 * Replaces each multiplication and division by an uninterpreted function that all its uses share. If the result is
 * unsatisfiable then so are the `terms`; a solution of it means nothing.
 */
export function abstractArithmetic(terms: readonly Term[]): Term[] {
  return terms.map(
    replacer((_, { op, width, args }) =>
      COSTLY.has(op) ? read(`the ${width}-bit ${op}`, concat(...args), width) : undefined,
    ),
  );
}
