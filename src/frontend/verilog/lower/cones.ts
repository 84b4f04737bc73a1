/** Who depends on whom among a model's wires. */
import { entry } from '../../../core/maps.js';
import type { Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, variablesOf } from '../../../core/model/walk.js';

/** For each name, the wires whose values mention it. */
export function readersOf({ wires }: Model): Map<string, string[]> {
  const readers = new Map<string, string[]>();
  for (const [wire, { value }] of wires) {
    for (const { name } of variablesOf([value])) entry(readers, name, () => []).push(wire);
  }
  return readers;
}

/** The wires that depend on any of `names` within a cycle. */
export function fanOut(readers: Map<string, string[]>, names: Iterable<string>): Set<string> {
  const reached = new Set([...names].flatMap((name) => readers.get(name) ?? []));
  for (const name of reached) for (const reader of readers.get(name) ?? []) reached.add(reader);
  return reached;
}

/** A function that gives a term as it would be with other `values` for some names. It writes out only the `affected` wires. */
export function supposing(model: Model, affected: Set<string>, values: Map<string, Term>): (term: Term) => Term {
  return rewriter({
    expand: ({ name }) => (affected.has(name) && !values.has(name) ? model.wires.get(name)?.value : undefined),
    variable: ({ name }) => values.get(name),
  });
}
