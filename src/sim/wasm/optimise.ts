import { constant, eq, firstOf, mux } from '../../model/build.js';
import type { Term } from '../../model/term.js';
import { postorder } from '../../model/walk.js';
import type { Layout } from '../layout.js';
import { type Decoder, findDecoders } from './decoder.js';
import type { Module } from './module.js';
import type { Recipe } from './recipe.js';
import { fieldSelection, MIN_MULTIPLEXERS, selectionRecipe } from './selection.js';
import { plainRecipe } from './values.js';

/** A tree of more multiplexers is taken in parts, so that a byte can number its leaves. */
const MAX_TREE = 200;

/** A function that gives the fastest known recipe for `roots` and for each term that a recipe needs. */
export function optimiser(roots: Term[], layout: Layout, module: Module): (term: Term) => Recipe {
  const order = postorder(roots);
  const uses = new Map<Term, number>();
  for (const term of roots.concat(order.flatMap(({ args }) => args))) uses.set(term, 1 + (uses.get(term) ?? 0));
  const isShared = (term: Term): boolean => (uses.get(term) ?? 0) > 1;
  const decoders = findDecoders(order);
  const rows = new Map([...decoders.values()].map((decoder) => [decoder.row, decoder]));
  // A key cannot come from the table that it indexes.
  const keyParts = new Set<Term>();
  const markKey = (term: Term): void => {
    keyParts.add(term);
    if (term.op === 'concat') term.args.forEach(markKey);
  };
  for (const { key } of rows.values()) markKey(key);

  /** Multiplexers that one decoder steers, such as a list of instructions with an operand for each. */
  const regroup = (root: Term, decoder: Decoder): Recipe | undefined => {
    const leaves: Term[] = [];
    let size = 0;
    const numberOf = (term: Term): Term => {
      const steered = term.op === 'mux' && decoders.get(term.args[0]) === decoder && !decoders.has(term);
      if (steered && (term === root || !isShared(term)) && ++size <= MAX_TREE) {
        return mux(term.args[0], numberOf(term.args[1]), numberOf(term.args[2]));
      }
      return constant(8, leaves.includes(term) ? leaves.indexOf(term) : leaves.push(term) - 1);
    };
    const index = numberOf(root);
    if (leaves.length > MIN_MULTIPLEXERS && root.width <= 32) {
      decoders.set(index, decoder);
      return selectionRecipe({ index, choices: leaves }, layout);
    }
    if (size < leaves.length || leaves.length < 2) return undefined;
    const cases = leaves.slice(1).map((leaf, i) => [eq(index, i + 1), leaf] as const);
    for (const [condition] of cases) decoders.set(condition, decoder);
    const chain = firstOf(cases, leaves[0]);
    return chain.op === 'mux' ? plainRecipe(chain, layout) : undefined;
  };

  return (term) => {
    const row = rows.get(term);
    if (row) return row.lookUp(layout, module);
    const decoder = keyParts.has(term) || term.op === 'slice' ? undefined : decoders.get(term);
    if (decoder) return decoder.column(term);
    if (term.op !== 'mux' || !uses.has(term)) return plainRecipe(term, layout);
    const steering = decoders.get(term.args[0]);
    const regrouped = steering && regroup(term, steering);
    if (regrouped) return regrouped;
    const selection = term.width <= 32 ? fieldSelection(term, isShared) : undefined;
    return selection ? selectionRecipe(selection, layout) : plainRecipe(term, layout);
  };
}
