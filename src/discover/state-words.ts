/** The 32-bit words of a circuit's state, however its registers are cut, and when each is written. */
import { any, mux, rebuild, slice, TRUE, variable } from '../core/model/build.js';
import { type Change, changeOf } from '../core/model/change.js';
import { flattener } from '../core/model/frame.js';
import type { Model } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { rewriter } from '../core/model/walk.js';

const MANY = 16;

/** Bits `low` on of a flat term, with the multiplexers that choose them on the outside. */
function partOf(whole: Term, low: number, width: number): Term {
  const known = new Map<Term, Term>();
  const push = (term: Term): Term => {
    const [inner] = term.args;
    if (term.op !== 'slice' || inner.op !== 'mux') return term;
    const [then, otherwise] = inner.args.slice(1).map((arm) => rebuild(term, [arm]));
    if (!known.has(term)) known.set(term, mux(inner.args[0], push(then), push(otherwise)));
    return known.get(term) as Term;
  };
  return push(slice(whole, low + width - 1, low));
}

function partsIn(term: Term): Term[] {
  return term.op === 'concat' ? term.args.flatMap(partsIn) : [term];
}

/** For a register whose parts are each kept by a multiplexer of their own, as where a module holds one bit. */
function changeByParts(model: Model, self: Term, next: Term): Change | undefined {
  let low = self.width;
  const enables = partsIn(next).map((part) => {
    low -= part.width;
    return changeOf(model, part, (term) => term === slice(self, low + part.width - 1, low)).enable;
  });
  return enables.length > 1 && !enables.includes(TRUE)
    ? { enable: any([...new Set(enables)]), value: next }
    : undefined;
}

/** The words that many registers choose instead of keeping their own. A read port behind one leads back to each of them. */
function sharedData({ registers }: Model, flatten: (term: Term) => Term): Set<Term> {
  const users = new Map<Term, number>();
  for (const [name, { next, width }] of registers) {
    // A clear may stand between the load and the old value.
    const keeps = (term: Term): boolean =>
      term === variable(name, width) ||
      (term.op === 'mux' && term.args.slice(1).some(({ op }) => op === 'const') && term.args.slice(1).some(keeps));
    const choices = new Set(width === 32 ? [flatten(next)] : []);
    for (const { op, args } of choices) {
      const arms = op === 'mux' ? args.slice(1) : [];
      const isKept = arms.some(keeps);
      for (const arm of arms.filter((each) => each.op === 'mux')) {
        if (isKept) users.set(arm, (users.get(arm) ?? 0) + 1);
        choices.add(arm);
      }
    }
  }
  return new Set([...users].flatMap(([term, count]) => (count >= MANY ? term : [])));
}

/** Each register of one word, each word of a wider one, as synthesis leaves an array with a reset, and each word of flip-flops. */
export function wordWrites(model: Model): Change[] {
  const { registers, wires } = model;
  const flatten = flattener(model);
  const shared = sharedData(model, flatten);
  const isData = (term: Term): boolean => shared.has(flatten(term));
  const whole = [...registers].flatMap(([name, { width, next }]) => {
    const self = variable(name, width);
    if (width === 32)
      return changeByParts(model, self, flatten(next)) ?? changeOf(model, next, (term) => term === self, isData);
    return Array.from({ length: width % 32 === 0 ? width / 32 : 0 }, (_, i) => {
      const word = slice(self, 32 * i + 31, 32 * i);
      return changeOf(model, partOf(flatten(next), 32 * i, 32), (term) => term === word);
    });
  });
  const stepped = rewriter({ variable: ({ name }) => registers.get(name)?.next });
  const values = new Set([...wires.values()].flatMap(({ value }) => (value.width === 32 ? flatten(value) : [])));
  const joined = [...values].flatMap((word) => {
    const parts = partsIn(word);
    const isWord = parts.length > 1 && parts.every(({ op, name }) => op === 'var' && registers.has(name));
    if (!isWord || new Set(parts).size < parts.length) return [];
    const { enable } = changeOf(model, stepped(parts[0]), (term) => term === parts[0]);
    return { enable, value: stepped(word) };
  });
  return [...whole, ...joined];
}
