/** The front end makes a condition false where an undriven net decides it. A change that drives the net must undo that. */
import type { Term } from '../../../core/model/term.js';
import { rewriter } from '../../../core/model/walk.js';
import { namesIn, type Sites } from '../../locate/sites.js';
import type { Statement } from '../../locate/statement.js';
import type { Slot } from './slots.js';
import { attempt } from './syntax.js';

/** The conditions that read any of `reached`, as they are written. */
function conditionsOn(reached: Set<string>, slots: Slot[]): [string, Term][] {
  return slots
    .filter(({ isCondition }) => isCondition)
    .flatMap(({ phrase: { module, root }, drives }) =>
      module.instances.flatMap((instance) => (root && attempt(() => drives(instance, root))) ?? []),
    )
    .filter(([, term]) => namesIn([term]).some((name) => reached.has(name)));
}

/** A statement whose changes are meant to drive `nets`, or to do without them. */
export function curing(statement: Statement, nets: string[], slots: Slot[], sites: Sites): Statement {
  const changes: Statement['changes'] = (size, moments) => {
    const reached = new Set(nets.flatMap((net) => [...sites.downstream(net)]));
    const conditions = conditionsOn(reached, slots);
    return statement.changes(size, moments).map((change) => ({
      ...change,
      values() {
        const values = change.values();
        if (!values || !sites.admits(values)) return undefined;
        // In the model's order of wires a condition may now come before what it reads, so that is written out.
        const changed = rewriter({
          expand: ({ name }) => (reached.has(name) ? (values.get(name) ?? sites.all.get(name)?.term) : undefined),
        });
        return new Map([...conditions.map(([key, term]) => [key, changed(term)] as const), ...values]);
      },
    }));
  };
  return nets.length > 0 ? { ...statement, isOdd: true, changes } : statement;
}
