/** Random terms for holding back ends equal, with a meaning that does not pass through the simplifier. */
import fc from 'fast-check';
import { constant, rebuild, variable } from '../../src/core/model/build.js';
import { allOnes, OPERATORS } from '../../src/core/model/operators.js';
import { intern, type Op, type Term } from '../../src/core/model/term.js';
import { postorder, type Valuation } from '../../src/core/model/walk.js';

export const EDGE_WIDTHS = [1, 2, 5, 8, 31, 32, 33, 63, 64, 65, 96, 129];
export const TWO_OPERAND_OPS = Object.keys(OPERATORS) as (keyof typeof OPERATORS)[];

/** Zero, the signed and unsigned extremes, and shift amounts on both sides of each limit. */
export function edgeValues(width: number): bigint[] {
  const top = 1n << BigInt(width - 1);
  const values = [0n, 1n, 2n, -1n, -2n, top, top - 1n, top + 1n, allOnes(width) / 3n, 1n << 32n];
  const amounts = [width - 1, width, 31, 32, 64].map(BigInt);
  return [...new Set([...values, ...amounts].map((value) => BigInt.asUintN(width, value)))];
}

export function valueArbitrary(width: number): fc.Arbitrary<bigint> {
  return fc.oneof(fc.constantFrom(...edgeValues(width)), fc.noBias(fc.bigInt(0n, allOnes(width))));
}

/** An operator applied with no simplification. */
export function raw(op: Op, width: number, args: Term[], low = 0): Term {
  return intern(op, width, args, '', 0n, low);
}

export function rawBinary(op: keyof typeof OPERATORS, a: Term, b: Term): Term {
  return raw(op, op === 'eq' || op === 'ult' || op === 'slt' ? 1 : a.width, [a, b]);
}

function mapTerms<T>(roots: Term[], compute: (term: Term, args: T[]) => T): T[] {
  const results = new Map<Term, T>();
  const resultOf = (term: Term) => results.get(term) as T;
  for (const term of postorder(roots)) results.set(term, compute(term, term.args.map(resultOf)));
  return roots.map(resultOf);
}

/** The terms as the constructors of `build.ts` would have made them. */
export function simplified(roots: Term[]): Term[] {
  return mapTerms<Term>(roots, rebuild);
}

/** The values of `roots`, operator by operator. */
export function meanings(roots: Term[], valuation: Valuation): bigint[] {
  const meaning = (term: Term, [a, b, c]: bigint[]): bigint => {
    switch (term.op) {
      case 'const':
        return term.value;
      case 'var':
        return valuation.variable(term.name, term.width);
      case 'read':
        return valuation.read(term.name, a);
      case 'not':
        return ~a;
      case 'sext':
        return BigInt.asIntN(term.args[0].width, a);
      case 'slice':
        return a >> BigInt(term.low);
      case 'concat':
        return (a << BigInt(term.args[1].width)) | b;
      case 'mux':
        return a ? b : c;
      default:
        return OPERATORS[term.op](a, b, term.args[0].width);
    }
  };
  return mapTerms<bigint>(roots, (term, args) => BigInt.asUintN(term.width, meaning(term, args)));
}

/** Grows a graph of unsimplified terms in which later ones reuse earlier ones, as in a real circuit. */
export class TermPool {
  readonly terms: Term[];

  constructor(
    leaves: Term[],
    private readonly widths: number[],
    private readonly below: (limit: number) => number,
  ) {
    this.terms = [...leaves];
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** A constant, or an earlier term cut or extended to `width`. */
  operand(width: number): Term {
    if (this.below(6) === 0) return constant(width, this.pick(edgeValues(width)));
    const fitting = this.terms.filter((term) => term.width === width);
    const term = this.pick(fitting.length > 0 && this.below(3) > 0 ? fitting.slice(-6) : this.terms);
    if (term.width > width) return raw('slice', width, [term], this.below(term.width - width + 1));
    if (term.width === width) return term;
    return this.below(2) ? raw('sext', width, [term]) : raw('concat', width, [constant(width - term.width, 0), term]);
  }

  /** Adds one term. */
  grow(): Term {
    const term = this.build(this.pick(this.widths));
    this.terms.push(term);
    return term;
  }

  private build(width: number): Term {
    const kind = this.below(10);
    if (kind === 0) return raw('not', width, [this.operand(width)]);
    if (kind <= 2) return raw('mux', width, [this.operand(1), this.operand(width), this.operand(width)]);
    if (kind === 3 && width > 1) {
      const low = 1 + this.below(width - 1);
      return raw('concat', width, [this.operand(width - low), this.operand(low)]);
    }
    if (kind === 4) return this.caseStatement(width);
    const op = this.pick(TWO_OPERAND_OPS);
    // Long division is thousands of terms, so the tests of single operators cover it.
    return rawBinary(width > 64 && /div|rem/.test(op) ? 'add' : op, this.operand(width), this.operand(width));
  }

  private caseStatement(width: number): Term {
    const select = this.operand(1 + this.below(4));
    let term = this.operand(width);
    for (let arms = 2 + this.below(8); arms > 0; arms--) {
      const hit = rawBinary('eq', select, constant(select.width, this.below(16)));
      term = raw('mux', width, [hit, this.operand(width), term]);
    }
    return term;
  }
}

/** A source of whole numbers below a limit. It does not shrink: a failing test shows its seed. */
export const choices: fc.Arbitrary<(limit: number) => number> = fc.noBias(fc.noShrink(fc.nat())).map((seed) => {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
});

export interface TermSample {
  variables: Term[];
  /** Unsimplified, over `variables`. */
  terms: Term[];
  /** A value for each variable's name. */
  values: Map<string, bigint>;
  /** The value of each term under `values`. */
  expected: bigint[];
}

export function termSample(size = 20, widths = EDGE_WIDTHS): fc.Arbitrary<TermSample> {
  return fc
    .tuple(choices, fc.array(fc.constantFrom(...widths), { minLength: 4, maxLength: 4 }))
    .chain(([below, used]) => {
      const variables = used.map((width, i) => variable(`v${i}`, width));
      const pool = new TermPool(variables, [1, ...used], below);
      const terms = Array.from({ length: size }, () => pool.grow());
      return fc.tuple(...used.map(valueArbitrary)).map((numbers) => {
        const values = new Map(variables.map(({ name }, i) => [name, numbers[i]]));
        const expected = meanings(terms, { variable: (name) => values.get(name) as bigint, read: () => 0n });
        // Printed as a tree, a graph of terms would run to megabytes.
        return { variables, terms, values, expected, [fc.toStringMethod]: () => fc.stringify(values) };
      });
    });
}
