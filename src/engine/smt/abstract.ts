/**
 * Multiplication and division as uninterpreted functions. Designs spell them at many widths and with either sign, so
 * each is first restated in terms of the unsigned operation on words.
 */
import * as bv from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { replacer } from './replace.js';

const WORD = 32;

function opaque(name: string, a: Term, b: Term, width = a.width): Term {
  return bv.read(`the ${a.width}-bit ${name}`, bv.concat(a, b), width);
}

/** The word that `term` extends, and whether the extension is ones. */
function asExtension(term: Term): { word: Term; negative: Term } | undefined {
  if (term.width < WORD) return undefined;
  const word = bv.slice(term, WORD - 1, 0);
  if (bv.zext(word, term.width) === term) return { word, negative: bv.FALSE };
  return bv.sext(word, term.width) === term ? { word, negative: bv.bit(word, WORD - 1) } : undefined;
}

/** `facts` is given what the solver must know of the function. */
function product(a: Term, b: Term, facts: Set<Term>): Term {
  const { width } = a;
  const commuting = (x: Term, y: Term, name: string, resultWidth: number): Term => {
    facts.add(bv.eq(opaque(name, x, y, resultWidth), opaque(name, y, x, resultWidth)));
    return opaque(name, x, y, resultWidth);
  };
  const [x, y] = [a, b].map(asExtension);
  if (!x || !y) return commuting(a, b, 'product', width);
  const unsigned = bv.resize(commuting(x.word, y.word, 'full product', 2 * WORD), width);
  const zero = bv.constant(width, 0);
  const excess = (negative: Term, other: Term): Term =>
    bv.mux(negative, bv.binary('shl', other, bv.constant(width, WORD)), zero);
  return bv.sub(bv.sub(unsigned, excess(x.negative, b)), excess(y.negative, bv.zext(x.word, width)));
}

function negatedIf(condition: Term, term: Term): Term {
  return bv.mux(condition, bv.sub(bv.constant(term.width, 0), term), term);
}

/** Signed division divides the magnitudes, as SMT-LIB defines it. */
function division({ op, width, args }: Term): Term {
  const isRemainder = op === 'urem' || op === 'srem';
  const signs = args.map((arg) => (op === 'sdiv' || op === 'srem' ? bv.bit(arg, width - 1) : bv.FALSE));
  const extensions = args.map(asExtension);
  const fitsWord = extensions.every((each, i) => each && (width === WORD || each.negative === signs[i]));
  const [a, b] = args.map((arg, i) => negatedIf(signs[i], fitsWord ? bv.slice(arg, WORD - 1, 0) : arg));
  const result = bv.zext(opaque(isRemainder ? 'remainder' : 'quotient', a, b), width);
  const magnitude = isRemainder ? result : bv.mux(bv.eq(args[1], 0), bv.constant(width, -1), result);
  return negatedIf(isRemainder ? signs[0] : bv.xor(signs[0], signs[1]), magnitude);
}

/** If the result is unsatisfiable then so are the `assertions`; a solution of it may mean nothing. */
export function abstractArithmetic(assertions: readonly Term[]): Term[] {
  const facts = new Set<Term>();
  const abstract = replacer((_, term) => {
    // An index such as `8 * i` or `a / 4` is cheap, and no proof would hold without its meaning.
    if (term.args.some(({ op }) => op === 'const')) return undefined;
    if (term.op === 'mul') return product(term.args[0], term.args[1], facts);
    return ['udiv', 'urem', 'sdiv', 'srem'].includes(term.op) ? division(term) : undefined;
  });
  return [...assertions.map(abstract), ...facts];
}
