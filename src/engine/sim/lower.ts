/** From a model to the effects of one clock cycle on the heap, as terms that fit machine words. */
import { constant, FALSE, read, variable } from '../../core/model/build.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { rewriter } from '../../core/model/walk.js';
import type { Bank, Layout, LogPlace } from './layout.js';
import { joinLimbs, limbs, rebuildNarrow } from './wide.js';

export interface LogPort {
  enable: Term;
  /** At most 32 bits each. All ports of a log have equally many. */
  values: Term[];
}

export interface Observers {
  /** A cycle in which this holds ends the run and has no effect. */
  stop?: Term;
  /** For each log, the ports that add a record to it, in their order within a cycle. */
  logs?: LogPort[][];
}

/** In these terms a variable is named by its address, and a memory by the index of its bank. */
export interface Cycle {
  stop: Term;
  records: (LogPort & { log: LogPlace })[];
  updates: { address: number; value: Term }[];
  writes: Write[];
}

export type Write =
  | { kind: 'word'; enable: Term; bank: Bank; address: Term; value: Term; mask?: Term }
  | { kind: 'fill'; enable: Term; bank: Bank /** Its place among the memory's fills. */; fill: number };

function cellValue(layout: Layout, name: string): Term {
  const cell = layout.cell(name);
  const { address, width } = cell;
  cell.used = true;
  return joinLimbs(limbs(constant(width, 0)).map((limb, i) => variable(String(address + 4 * i), limb.width)));
}

/** A function that gives a term of the model in terms of the heap, with the inputs of `held` constant. */
function lowerer(model: Model, layout: Layout, held: Map<string, Term>): (term: Term) => Term {
  const flatten = rewriter({
    expand: ({ name }) => model.wires.get(name)?.value,
    variable: ({ name }) => held.get(name) ?? cellValue(layout, name),
    read: (memory, address) => joinLimbs(layout.banksOf(memory).map((b) => read(String(b.index), address, b.width))),
  });
  const narrowed = new Map<Term, Term>();
  const narrow = (root: Term): Term => {
    const stack = [root];
    for (let term = stack.at(-1); term; term = stack.at(-1)) {
      const waiting = term.args.find((arg) => !narrowed.has(arg));
      if (waiting) {
        stack.push(waiting);
        continue;
      }
      const args = term.args.map((arg) => narrowed.get(arg) as Term);
      const same = args.every((arg, i) => arg === term.args[i] && arg.width <= 64);
      narrowed.set(term, same ? term : rebuildNarrow(term, args));
      stack.pop();
    }
    return narrowed.get(root) as Term;
  };
  return (term) => narrow(flatten(term));
}

function lowerWrites(model: Model, layout: Layout, lower: (term: Term) => Term): Write[] {
  const writes: Write[] = [];
  for (const [name, memory] of model.memories) {
    const fills = memory.writes.filter(({ kind }) => kind === 'fill');
    for (const write of memory.writes) {
      const enable = lower(write.enable);
      if (enable === FALSE) continue;
      for (const bank of layout.banksOf(name)) {
        const limb = (term: Term): Term => limbs(lower(term))[bank.limb];
        if (write.kind === 'fill') writes.push({ kind: 'fill', enable, bank, fill: fills.indexOf(write) });
        else {
          const mask = write.mask && limb(write.mask);
          writes.push({ kind: 'word', enable, bank, address: lower(write.address), value: limb(write.value), mask });
        }
      }
    }
  }
  return writes;
}

export function lowerCycle(model: Model, layout: Layout, observers: Observers, held: Map<string, Term>): Cycle {
  const lower = lowerer(model, layout, held);
  const records: Cycle['records'] = [];
  for (const [i, ports] of (observers.logs ?? []).entries()) {
    for (const port of ports) {
      const enable = lower(port.enable);
      if (enable !== FALSE) records.push({ log: layout.logs[i], enable, values: port.values.map(lower) });
    }
  }
  const updates = [...model.registers].flatMap(([name, { next }]) =>
    limbs(lower(next))
      .map((value, i) => ({ address: layout.cell(name).address + 4 * i, value }))
      .filter(({ address, value }) => value.op !== 'var' || value.name !== String(address)),
  );
  return { stop: lower(observers.stop ?? FALSE), records, updates, writes: lowerWrites(model, layout, lower) };
}
