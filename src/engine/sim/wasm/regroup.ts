/** Rewrites that gather what one decoder gives, so that a single column can stand for many. */
import { entry } from '../../../core/maps.js';
import { all, and, any, constant, eq, firstOf, mux } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Decoder } from './decoder.js';
import type { Selection } from './selection.js';

/** A tree of more multiplexers is taken in parts, so that a byte can number its leaves. */
const MAX_TREE = 200;

function groupBy<K>(terms: Term[], keyOf: (term: Term) => K): Map<K, Term[]> {
  const groups = new Map<K, Term[]>();
  for (const term of terms) entry(groups, keyOf(term), () => []).push(term);
  return groups;
}

export class Regrouper {
  constructor(
    /** Gains the terms that the rewrites make for columns. */
    private readonly decoders: Map<Term, Decoder>,
    private readonly isShared: (term: Term) => boolean,
  ) {}

  /** The multiplexers from `root` down that its decoder steers, such as a list of instructions with an operand each. */
  selection(root: Term): (Selection & { multiplexers: number }) | undefined {
    const decoder = this.decoders.get(root.args[0]);
    if (!decoder) return undefined;
    const choices: Term[] = [];
    let multiplexers = 0;
    const numberOf = (term: Term): Term => {
      const steered = term.op === 'mux' && this.decoders.get(term.args[0]) === decoder;
      if (steered && this.isPartOf(root, term) && ++multiplexers <= MAX_TREE) {
        return mux(term.args[0], numberOf(term.args[1]), numberOf(term.args[2]));
      }
      return constant(8, choices.includes(term) ? choices.indexOf(term) : choices.push(term) - 1);
    };
    return { index: this.tabled(numberOf(root), decoder), choices, multiplexers };
  }

  /** A result of `selection` with one multiplexer for each choice. */
  chain({ index, choices }: Selection): Term {
    const decoder = this.decoders.get(index);
    const cases = choices.slice(1).map((choice, i) => [this.tabled(eq(index, i + 1), decoder), choice] as const);
    return firstOf(cases, choices[0]);
  }

  /** A one-bit `and` or `or` of many inputs with fewer gates, or `root` itself. */
  gates(root: Term): Term {
    const inputs: Term[] = [];
    const pending = [root];
    for (let term = pending.pop(); term; term = pending.pop()) {
      if (term.op === root.op && this.isPartOf(root, term)) pending.push(term.args[1], term.args[0]);
      else inputs.push(term);
    }
    const combine = root.op === 'and' ? all : any;
    const groups = [...groupBy(inputs, (input) => this.decoders.get(input))];
    const merged = groups.flatMap(([decoder, terms]) => {
      if (decoder) return this.tabled(combine(terms), decoder);
      return root.op === 'or' ? this.factor(terms) : terms;
    });
    return merged.length < inputs.length ? combine(merged) : root;
  }

  /** The terms of a sum of products, with one term for those that share their first factor. */
  private factor(terms: Term[]): Term[] {
    const isProduct = (term: Term): boolean => term.op === 'and' && !this.isShared(term);
    const products = [...groupBy(terms.filter(isProduct), ({ args }) => args[0])];
    const factored = products.map(([first, group]) => and(first, any(group.map(({ args }) => args[1]))));
    return [...terms.filter((term) => !isProduct(term)), ...factored];
  }

  private isPartOf(root: Term, term: Term): boolean {
    return term === root || !(this.isShared(term) || this.decoders.has(term));
  }

  private tabled(term: Term, decoder: Decoder | undefined): Term {
    if (decoder && term.op !== 'const') this.decoders.set(term, decoder);
    return term;
  }
}
