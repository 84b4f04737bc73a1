import { entry } from '../../core/maps.js';
import { bit, concat, mux, rebuild, variable } from '../../core/model/build.js';
import type { Wire } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { range } from './parts/part.js';

/** The `words` again, each made of a wire for each bit, which reads no more of the other `words` than it needs. */
export function splitIntoBits(words: Map<string, Wire>): Map<string, Wire> {
  const wires = new Map<string, Wire>();
  const done = new Map<string, Term>();
  const bitOf = (term: Term, index: number): Term => entry(done, `${term.id} ${index}`, () => compute(term, index));
  const compute = (term: Term, index: number): Term => {
    const [first, second, third] = term.args;
    switch (term.op) {
      case 'var':
        return words.has(term.name) ? variable(`${term.name}[${index}]`, 1) : bit(term, index);
      case 'slice':
        return bitOf(first, term.low + index);
      case 'concat':
        return index < second.width ? bitOf(second, index) : bitOf(first, index - second.width);
      case 'sext':
        return bitOf(first, Math.min(index, first.width - 1));
      case 'mux':
        return mux(bitOf(first, 0), bitOf(second, index), bitOf(third, index));
      case 'not':
      case 'and':
      case 'or':
      case 'xor':
        return rebuild(
          term,
          term.args.map((arg) => bitOf(arg, index)),
        );
      default:
        return bit(rebuild(term, term.args.map(bitwise)), index);
    }
  };
  const bitwise = (term: Term): Term =>
    concat(...range(term.width).map((index) => bitOf(term, term.width - 1 - index)));
  for (const [name, wire] of words) {
    const { width } = wire.value;
    for (const index of range(width)) {
      wires.set(`${name}[${index}]`, { value: bitOf(wire.value, index), at: wire.at, role: 'internal' });
    }
    wires.set(name, { ...wire, value: bitwise(variable(name, width)) });
  }
  return wires;
}
