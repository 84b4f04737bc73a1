import { constant, FALSE, isZero, rebuild, TRUE } from './build.js';
import type { Term } from './term.js';

/** Every term under `roots`, once each, operands before their users. Those in `seen` are left out, and the rest added to it. */
export function postorder(roots: Iterable<Term>, seen = new Set<Term>()): Term[] {
  const order: Term[] = [];
  // A null lies on top of a term whose operands are being visited.
  const stack: (Term | null)[] = [...roots].reverse();
  for (let term = stack.pop(); term !== undefined; term = stack.pop()) {
    if (term === null) order.push(stack.pop() as Term);
    else if (!seen.has(term)) {
      seen.add(term);
      stack.push(term, null);
      for (let i = term.args.length - 1; i >= 0; i--) stack.push(term.args[i]);
    }
  }
  return order;
}

export function variablesOf(roots: Iterable<Term>): Term[] {
  return postorder(roots).filter((term) => term.op === 'var');
}

export interface Substitution {
  /** The final value of any term, which then is not looked into. It may be asked more than once. */
  part?(term: Term): Term | undefined;
  /** The definition of a variable, itself rewritten in turn. Definitions must not form a loop. */
  expand?(variable: Term): Term | undefined;
  /** The final value of a variable that has no definition. */
  variable?(variable: Term): Term | undefined;
  /** The final value of a memory read, given its rewritten address. */
  read?(memory: string, address: Term, width: number): Term | undefined;
}

/**
 * A function that applies `substitution` and simplifies, remembering its work between calls. It never visits
 * the side of a multiplexer that a constant condition rules out.
 */
export function rewriter(substitution: Substitution): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const stack: Term[] = [];

  const need = (term: Term): Term | undefined => {
    const result = done.get(term);
    if (!result) stack.push(term);
    return result;
  };

  /** The result for `term`, or undefined after pushing what it is waiting for. */
  const attempt = (term: Term): Term | undefined => {
    if (term.op === 'const') return term;
    const given = substitution.part?.(term);
    if (given) return given;
    if (term.op === 'var') {
      const definition = substitution.expand?.(term);
      return definition ? need(definition) : (substitution.variable?.(term) ?? term);
    }
    const first = need(term.args[0]);
    if (!first) return undefined;
    if (term.op === 'mux' && first.op === 'const') return need(term.args[first === FALSE ? 2 : 1]);
    if ((term.op === 'and' && isZero(first)) || (term.op === 'or' && first === TRUE)) return first;
    const args = [first];
    for (let i = 1; i < term.args.length; i++) {
      const arg = need(term.args[i]);
      if (!arg) return undefined;
      args.push(arg);
    }
    const loaded = term.op === 'read' ? substitution.read?.(term.name, first, term.width) : undefined;
    return loaded ?? (args.every((arg, i) => arg === term.args[i]) ? term : rebuild(term, args));
  };

  return (root) => {
    const floor = stack.length;
    need(root);
    while (stack.length > floor) {
      const term = stack[stack.length - 1];
      const result = attempt(term);
      if (result) {
        done.set(term, result);
        stack.pop();
      }
    }
    return done.get(root) as Term;
  };
}

/** Replaces variables by name. */
export function substitute(term: Term, values: ReadonlyMap<string, Term>): Term {
  return rewriter({ variable: ({ name }) => values.get(name) })(term);
}

export interface Valuation {
  variable(name: string, width: number): bigint;
  read(memory: string, address: bigint): bigint;
}

/** A function that gives terms their values. It suits explanations and tests; `sim` is the fast way. */
export function evaluator(valuation: Valuation, expand?: Substitution['expand']): (term: Term) => bigint {
  const rewrite = rewriter({
    expand,
    variable: ({ name, width }) => constant(width, valuation.variable(name, width)),
    read: (memory, address, width) => constant(width, valuation.read(memory, address.value)),
  });
  return (term) => rewrite(term).value;
}
