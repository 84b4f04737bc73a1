/** Finds the terms that depend on just a few bits of one word, as a controller's do on the instruction. */
import type { Term } from '../../model/term.js';

/** Fields up to this wide may be taken bit for bit. */
export const FIELD_BITS = 6;
export const MAX_KEY_BITS = 16;

export interface Support {
  source: Term;
  /** Bits 0 to 31 stand for those of the source, and the rest for its `tests`. */
  key: bigint;
}

export interface Supports {
  of: Map<Term, Support>;
  /** For each source, comparisons that take fewer bits of a key than the field that they look at. */
  tests: Map<Term, Term[]>;
}

export function countBits(key: bigint): number {
  return key.toString(2).replaceAll('0', '').length;
}

/** The word that a term is a part of, and where. */
export function fieldOf(term: Term): { source: Term; low: number } {
  return term.op === 'slice' && term.args[0].width <= 32
    ? { source: term.args[0], low: term.low }
    : { source: term, low: 0 };
}

export function isComparison({ op, args }: Term): boolean {
  return op === 'eq' && args[1].op === 'const' && args[0].width <= 32;
}

function bitsOf(field: Term): Support {
  const { source, low } = fieldOf(field);
  return { source, key: ((1n << BigInt(field.width)) - 1n) << BigInt(low) };
}

/** `order` has operands before their users. */
export function findSupports(order: Term[]): Supports {
  const of = new Map<Term, Support>();
  const tests = new Map<Term, Term[]>();
  const comparisons = new Map<Term, number>();
  for (const term of order)
    if (isComparison(term)) comparisons.set(term.args[0], 1 + (comparisons.get(term.args[0]) ?? 0));

  const inherited = ({ op, args }: Term): Support | undefined => {
    if (op === 'var' || op === 'read' || op === 'const') return undefined;
    let source: Term | undefined;
    let key = 0n;
    for (const arg of args) {
      if (arg.op === 'const') continue;
      const part = of.get(arg);
      if (!part || (source && part.source !== source)) return undefined;
      source = part.source;
      key |= part.key;
    }
    return source && countBits(key) <= MAX_KEY_BITS ? { source, key } : undefined;
  };

  const asTest = (term: Term): Support => {
    const { source } = fieldOf(term.args[0]);
    const known = tests.get(source) ?? [];
    tests.set(source, known);
    return { source, key: 1n << BigInt(32 + known.push(term) - 1) };
  };

  const supportOf = (term: Term): Support | undefined => {
    if (isComparison(term)) {
      const [field] = term.args;
      const { source } = fieldOf(field);
      const own = (of.get(source)?.source ?? source) === source;
      const rare = (comparisons.get(field) as number) < Math.min(4, field.width);
      if (own && (rare || field.width > FIELD_BITS)) return asTest(term);
    }
    return inherited(term) ?? (term.width <= FIELD_BITS && term.op !== 'const' ? bitsOf(term) : undefined);
  };

  for (const term of order) {
    const support = supportOf(term);
    if (support) of.set(term, support);
  }
  return { of, tests };
}
