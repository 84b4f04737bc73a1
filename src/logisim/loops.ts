/** Rids a schematic of combinational loops, most of which are only loops of whole words. */
import { type Diagnostic, InputError } from '../input/diagnostic.js';
import { bit, concat, mux, rebuild, variable } from '../model/build.js';
import { findLoop, type Model, type Wire } from '../model/model.js';
import type { Term } from '../model/term.js';
import { entry } from './groups.js';
import { range } from './parts/part.js';
import type { Schematic } from './schematic.js';

const MAX_LOOPS = 40;
const PLACES_SHOWN = 4;

/** Gives each bit of the `words` a wire of its own, which reads no more of the other `words` than it needs. */
function splitIntoBits(model: Model, words: Map<string, Wire>): void {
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
      model.wires.set(`${name}[${index}]`, { value: bitOf(wire.value, index), at: wire.at, role: 'internal' });
    }
    model.wires.set(name, { ...wire, value: bitwise(variable(name, width)) });
  }
}

export function loopFault(model: Model, loop: string[]): Diagnostic {
  const places = loop.flatMap((name) => model.wires.get(name)?.at ?? []).sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const details = [...new Set(places.map(({ detail }) => detail))];
  const route = details.slice(0, PLACES_SHOWN).join('; ') + (details.length > PLACES_SHOWN ? '; ...' : '');
  return {
    severity: 'error',
    message: `a combinational loop, which can cause oscillation, runs through ${route}`,
    remedy: 'break the loop with an edge-triggered register',
    at: places[0],
  };
}

/** A loop that remains at the level of bits is cut, and becomes a fault of the schematic. */
export function removeLoops(schematic: Schematic): void {
  const { model } = schematic;
  const words = new Map<string, Wire>();
  const cuts = new Map<string, Wire>();
  for (let loop = findLoop(model); loop; loop = findLoop(model)) {
    const whole = loop.filter((name) => !words.has(name.replace(/\[\d+\]$/, '')));
    if (whole.length > 0) {
      for (const name of whole) words.set(name, model.wires.get(name) as Wire);
      splitIntoBits(model, words);
    } else {
      const fault = loopFault(model, loop);
      if (cuts.size === MAX_LOOPS) throw new InputError([fault]);
      const wire = model.wires.get(loop[0]) as Wire;
      cuts.set(loop[0], { ...wire, value: schematic.faulty(fault, wire.value.width) });
    }
    for (const [name, wire] of cuts) model.wires.set(name, wire);
  }
}
