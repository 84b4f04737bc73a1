import { concat, read, rebuild } from '../model/build.js';
import type { Op, Term } from '../model/term.js';
import { postorder } from '../model/walk.js';

const COSTLY = new Set<Op>(['mul', 'udiv', 'urem', 'sdiv', 'srem']);

/**
 * Replaces each multiplication and division by an uninterpreted function that all its uses share. If the result is
 * unsatisfiable then so are the `terms`; a solution of it means nothing.
 */
export function abstractArithmetic(terms: readonly Term[]): Term[] {
  const abstracted = new Map<Term, Term>();
  const lookUp = (term: Term): Term => abstracted.get(term) as Term;
  for (const term of postorder(terms)) {
    const { op, width } = term;
    const args = term.args.map(lookUp);
    if (COSTLY.has(op)) abstracted.set(term, read(`the ${width}-bit ${op}`, concat(...args), width));
    else abstracted.set(term, args.every((arg, i) => arg === term.args[i]) ? term : rebuild(term, args));
  }
  return terms.map(lookUp);
}
