import type { Model } from '../../core/model/model.js';
import { termsOf } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';

/** The part of `model` that `roots` depend on, now or in a later cycle. */
export function coneOf(model: Model, roots: Term[]): Model {
  const reached = new Set<string>();
  for (let front = roots; front.length > 0; ) {
    const names = postorder(front).flatMap(({ name }) => (name && !reached.has(name) ? [name] : []));
    for (const name of names) reached.add(name);
    front = names.flatMap((name) => {
      const parts = [model.wires.get(name), model.registers.get(name), ...(model.memories.get(name)?.writes ?? [])];
      return parts.flatMap((part) => termsOf(part ?? {}));
    });
  }
  const kept = <T>(entries: Map<string, T>): Map<string, T> =>
    new Map([...entries].filter(([name]) => reached.has(name)));
  const { inputs, wires, registers, memories } = model;
  return { inputs: kept(inputs), wires: kept(wires), registers: kept(registers), memories: kept(memories) };
}
