import type { Term } from '../../../core/model/term.js';
import { type Code, I32, I64, OP } from './code.js';
import { typeOf } from './operators.js';
import type { Output, Recipe } from './recipe.js';
import { type Node, type Scope, schedule } from './schedule.js';

/** Appends the code for `effects`, and for all the values that they need. */
export function emitEffects(code: Code, effects: Recipe[], recipeOf: (term: Term) => Recipe): void {
  const { root, nodes } = schedule(effects, recipeOf);
  const scratch = code.newLocal(I32);
  const locals = new Map<Node, number>();
  // Locals are reused, as an engine takes only so many and spends time on each at every branch.
  const spare = { [I32]: [] as number[], [I64]: [] as number[] };

  const push = (term: Term): void => {
    const node = nodes.get(term);
    if (!node) code.constant(term.value, typeOf(term));
    else if (node.anchored) code.op(OP.get, locals.get(node) as number);
    else compute(node);
  };

  const compute = (node: Node): void => {
    const { recipe } = node;
    const out: Output = { code, scratch, push, enter: (arm) => emitScope(node.armScopes[arm]) };
    if (node.branches) recipe.choice?.emit(out);
    else recipe.emit(out);
    for (const input of node.inputs) {
      if (--input.uses === 0 && input.anchored) spare[typeOf(input.term as Term)].push(locals.get(input) as number);
    }
  };

  const emitScope = ({ statements }: Scope): void => {
    for (const node of statements) {
      compute(node);
      if (!node.term) continue;
      const local = spare[typeOf(node.term)].pop() ?? code.newLocal(typeOf(node.term));
      locals.set(node, local);
      code.op(OP.set, local);
    }
  };

  emitScope(root);
}
