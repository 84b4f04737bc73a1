import { rebuild } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';

/**
 * A function that replaces any part of a term, not only its variables. `replacement` is given each part, and what
 * that part has become now that its operands are replaced.
 */
export function replacer(replacement: (original: Term, rebuilt: Term) => Term | undefined): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const seen = new Set<Term>();
  const lookUp = (term: Term): Term => done.get(term) as Term;
  return (root) => {
    for (const term of postorder([root], seen)) {
      const args = term.args.map(lookUp);
      const rebuilt = args.every((arg, i) => arg === term.args[i]) ? term : rebuild(term, args);
      done.set(term, replacement(term, rebuilt) ?? rebuilt);
    }
    return lookUp(root);
  };
}
