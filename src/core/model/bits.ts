/** Leaves, and the operators that only move bits. Import them through `build.ts`. */
import { intern, type Term } from './term.js';

export function constant(width: number, value: bigint | number): Term {
  if (!(width >= 1)) throw new RangeError(`a constant cannot have ${width} bits`);
  return intern('const', width, [], '', BigInt.asUintN(width, BigInt(value)));
}

export const FALSE: Term = constant(1, 0);
export const TRUE: Term = constant(1, 1);

export function variable(name: string, width: number): Term {
  return intern('var', width, [], name);
}

export function read(memory: string, address: Term, width: number): Term {
  return intern('read', width, [address], memory);
}

export function isZero(term: Term): boolean {
  return term.op === 'const' && term.value === 0n;
}

/** Bits `high` down to `low`, both included. */
export function slice(term: Term, high: number, low: number): Term {
  if (!(low >= 0 && low <= high && high < term.width)) throw new RangeError(`[${high}:${low}] of ${term.width} bits`);
  const width = high - low + 1;
  if (width === term.width) return term;
  const [first, second] = term.args;
  switch (term.op) {
    case 'const':
      return constant(width, term.value >> BigInt(low));
    case 'slice':
      return slice(first, high + term.low, low + term.low);
    case 'concat':
      if (high < second.width) return slice(second, high, low);
      if (low >= second.width) return slice(first, high - second.width, low - second.width);
      return join(slice(first, high - second.width, 0), slice(second, second.width - 1, low));
    case 'sext':
      return sext(slice(first, Math.min(high, first.width - 1), Math.min(low, first.width - 1)), width);
    default:
      return intern('slice', width, [term], '', 0n, low);
  }
}

export function bit(term: Term, index: number): Term {
  return slice(term, index, index);
}

export function sext(term: Term, width: number): Term {
  if (width < term.width) throw new RangeError(`cannot extend ${term.width} bits to ${width}`);
  if (width === term.width) return term;
  if (term.op === 'const') return constant(width, BigInt.asIntN(term.width, term.value));
  if (term.op === 'sext') return sext(term.args[0], width);
  // `{sext(x), 2'b00}` and `sext({x, 2'b00})` become one term.
  if (term.op === 'concat') return join(sext(term.args[0], width - term.args[1].width), term.args[1]);
  return intern('sext', width, [term]);
}

/** Zero extension is a `concat` with a zero on top. */
export function zext(term: Term, width: number): Term {
  return width === term.width ? term : join(constant(width - term.width, 0), term);
}

/** Cuts or extends to `width`. */
export function resize(term: Term, width: number, signed = false): Term {
  if (width <= term.width) return slice(term, width - 1, 0);
  return signed ? sext(term, width) : zext(term, width);
}

/** One term for two neighbouring parts, where one can stand for both. */
function merge(high: Term, low: Term): Term | undefined {
  const width = high.width + low.width;
  if (high.op === 'const' && low.op === 'const') return constant(width, (high.value << BigInt(low.width)) | low.value);
  if (high.op === 'slice' && low.op === 'slice' && high.args[0] === low.args[0] && high.low === low.low + low.width) {
    return slice(low.args[0], low.low + width - 1, low.low);
  }
  const repeated = high.op === 'sext' ? high.args[0] : high;
  if (repeated.width === 1 && repeated === bit(low, low.width - 1)) return sext(low, width);
  return undefined;
}

/** Concatenations lean right: the high part of a `concat` is never a `concat`. */
function join(high: Term, low: Term): Term {
  if (high.op === 'concat') return join(high.args[0], join(high.args[1], low));
  const merged = merge(high, low.op === 'concat' ? low.args[0] : low);
  if (!merged) return intern('concat', high.width + low.width, [high, low]);
  return low.op === 'concat' ? join(merged, low.args[1]) : merged;
}

/** The first part is the most significant, as in Verilog. */
export function concat(...parts: Term[]): Term {
  return parts.reduceRight((low, high) => join(high, low));
}

export function repeat(term: Term, count: number): Term {
  return term.width === 1 ? sext(term, count) : concat(...Array<Term>(count).fill(term));
}
