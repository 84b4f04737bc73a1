/** Carries data that holds terms, such as a whole design, to another thread or into a cache file. */
import { intern, type Op, Term } from './term.js';
import { postorder } from './walk.js';

type PackedTerm = [op: Op, width: number, args: number[], name: string, value: bigint, low: number];

/** Survives `structuredClone` and `v8.serialize`. `T` is what `unpack` gives back. */
export interface Packed<T> {
  terms: PackedTerm[];
  data: unknown;
  type?: T;
}

/** Copies arrays, maps and plain objects, keeping shared ones shared, with `leaf` applied to everything else. */
function copy(root: unknown, leaf: (value: object) => unknown): unknown {
  const copies = new Map<object, unknown>();
  const build = (value: object): unknown => {
    const replaced = leaf(value);
    if (replaced !== undefined) return replaced;
    if (Array.isArray(value)) return value.map(visit);
    if (value instanceof Map) return new Map([...value].map(([key, entry]) => [visit(key), visit(entry)]));
    if (value instanceof Set) return new Set([...value].map(visit));
    if (ArrayBuffer.isView(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, visit(entry)]));
  };
  const visit = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (!copies.has(value)) copies.set(value, build(value));
    return copies.get(value);
  };
  return visit(root);
}

/** `data` may hold terms, arrays, maps, sets and plain objects, but no functions and no cycles. */
export function pack<T>(data: T): Packed<T> {
  const references = new Map<Term, { $term: number }>();
  const packed = copy(data, (value) => {
    if (!(value instanceof Term)) return undefined;
    references.set(value, { $term: 0 });
    return references.get(value);
  });
  const order = postorder(references.keys());
  const numbers = new Map(order.map((term, number) => [term, number]));
  const numberOf = (term: Term): number => numbers.get(term) as number;
  for (const [term, reference] of references) reference.$term = numberOf(term);
  return { terms: order.map((t) => [t.op, t.width, t.args.map(numberOf), t.name, t.value, t.low]), data: packed };
}

export function unpack<T>(packed: Packed<T>): T {
  const terms: Term[] = [];
  for (const [op, width, numbers, name, value, low] of packed.terms) {
    const args = numbers.map((number) => terms[number]);
    terms.push(intern(op, width, args, name, value, low));
  }
  return copy(packed.data, (value) => ('$term' in value ? terms[value.$term as number] : undefined)) as T;
}
