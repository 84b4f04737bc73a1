/** Tells a write from a register or memory that is only given its own value again. */
import { FALSE, mux, not, or, TRUE } from './build.js';
import type { Model } from './model.js';
import type { Term } from './term.js';

export interface Change {
  enable: Term;
  value: Term;
}

/**
 * When `next` is something else than what `isHeld` recognises, and what it then is. It follows multiplexers and wires,
 * but not into what `isData`.
 */
export function changeOf(
  { wires, inputs }: Model,
  next: Term,
  isHeld: (term: Term) => boolean,
  isData = (_term: Term) => false,
): Change {
  const known = new Map<Term, Change>();
  const follow = (term: Term): Change => {
    if (isHeld(term)) return { enable: FALSE, value: term };
    if (isData(term)) return { enable: TRUE, value: term };
    const definition = term.op === 'var' && wires.get(term.name)?.value;
    if (definition) return visit(definition).enable === TRUE ? { enable: TRUE, value: term } : visit(definition);
    if (term.width === 1 && (term.op === 'and' || term.op === 'or')) return gate(term);
    if (term.op !== 'mux') return { enable: TRUE, value: term };
    const [condition, ...arms] = term.args;
    const [then, otherwise] = arms.map(visit);
    // A read outside an array gives an unknown, and the write then goes nowhere.
    if (then.enable === FALSE && inputs.get(arms[1].name)?.kind === 'unknown') return then;
    const value =
      then.enable === FALSE
        ? otherwise.value
        : otherwise.enable === FALSE
          ? then.value
          : mux(condition, then.value, otherwise.value);
    return { enable: mux(condition, then.enable, otherwise.enable), value };
  };
  /** On one bit, a multiplexer with a constant arm has become a gate. */
  const gate = (term: Term): Change => {
    const [forcing, passed] = visit(term.args[1]).enable === TRUE ? term.args.toReversed() : term.args;
    const { enable } = visit(passed);
    return { enable: enable === TRUE ? TRUE : or(term.op === 'or' ? forcing : not(forcing), enable), value: term };
  };
  const visit = (term: Term): Change => {
    if (!known.has(term)) known.set(term, follow(term));
    return known.get(term) as Change;
  };
  return visit(next);
}
