/** Logisim's four-valued logic: each bit is 0, 1, floating (blue) or an error (red). */
import { and, bit, concat, constant, eq, FALSE, mux, not, repeat, slice, xor } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { anyBit, blend, chooseMask, intersection, union, without } from './mask.js';

export interface Signal {
  /** It means nothing in the invalid bits. */
  value: Term;
  /** The bits that are floating or in error. */
  invalid: Term;
  /** The invalid bits that are not floating. */
  error: Term;
}

export function valid(value: Term): Signal {
  const none = constant(value.width, 0);
  return { value, invalid: none, error: none };
}

export function known(width: number, value: number): Signal {
  return valid(constant(width, value));
}

export function floating(width: number): Signal {
  return { ...known(width, 0), invalid: constant(width, -1) };
}

export function erroneous(width: number): Signal {
  return invalidAsError(floating(width));
}

export function invalidAsError(signal: Signal): Signal {
  return { ...signal, error: signal.invalid };
}

/** `value`, unless one of two conditions spoils the whole word. `error` must imply `invalid`. */
export function validUnless(value: Term, invalid: Term, error: Term = FALSE): Signal {
  return { value, invalid: repeat(invalid, value.width), error: repeat(error, value.width) };
}

/** Applies a function that only moves or copies bits. */
export function rearrange({ value, invalid, error }: Signal, move: (bits: Term) => Term): Signal {
  return { value: move(value), invalid: move(invalid), error: move(error) };
}

export function sliceOf(signal: Signal, high: number, low: number): Signal {
  return rearrange(signal, (bits) => slice(bits, high, low));
}

/** The first part is the most significant. */
export function joined(parts: Signal[]): Signal {
  const join = (key: keyof Signal): Term => concat(...parts.map((part) => part[key]));
  return { value: join('value'), invalid: join('invalid'), error: join('error') };
}

export function isInvalid(signal: Signal): Term {
  return anyBit(signal.invalid);
}

export function hasError(signal: Signal): Term {
  return anyBit(signal.error);
}

export function isFloating({ invalid, error }: Signal): Term {
  return eq(without(invalid, error), -1);
}

export function ones({ value, invalid }: Signal): Term {
  return and(not(invalid), value);
}

export function zeros({ value, invalid }: Signal): Term {
  return and(not(invalid), not(value));
}

export function inverted({ value, invalid }: Signal): Signal {
  return { value: not(value), invalid, error: invalid };
}

export function choose(condition: Term, then: Signal, otherwise: Signal): Signal {
  const isVoid = ({ invalid }: Signal): boolean => invalid === constant(invalid.width, -1);
  return {
    value: isVoid(then)
      ? otherwise.value
      : isVoid(otherwise)
        ? then.value
        : mux(condition, then.value, otherwise.value),
    invalid: chooseMask(condition, then.invalid, otherwise.invalid),
    error: chooseMask(condition, then.error, otherwise.error),
  };
}

/** `choices[index]`. There is one choice for each value of `index`. */
export function pick(index: Term, choices: Signal[]): Signal {
  if (choices.length === 1) return choices[0];
  const half = choices.length / 2;
  return choose(bit(index, Math.log2(half)), pick(index, choices.slice(half)), pick(index, choices.slice(0, half)));
}

/** What a wire carries when both drive it. */
export function resolve(a: Signal, b: Signal): Signal {
  const clash = without(without(xor(a.value, b.value), a.invalid), b.invalid);
  const error = union(a.error, b.error, clash);
  return {
    value: blend(a.invalid, b.value, a.value),
    invalid: union(intersection(a.invalid, b.invalid), error),
    error,
  };
}

/** `signal`, with the bits that float taken from `weak`. */
export function pulled(signal: Signal, weak: Signal): Signal {
  const floats = without(signal.invalid, signal.error);
  return {
    value: blend(floats, weak.value, signal.value),
    invalid: union(signal.error, intersection(floats, weak.invalid)),
    error: union(signal.error, intersection(floats, weak.error)),
  };
}
