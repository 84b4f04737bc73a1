/** What the shape of a circuit tells of its registers. */
import { all, any, FALSE, not, slice } from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import type { Memory } from '../../core/model/model.js';
import { type Model, termsOf } from '../../core/model/model.js';
import { Term } from '../../core/model/term.js';
import { postorder, rewriter } from '../../core/model/walk.js';

/** A function that replaces wires by their definitions, and reset by 0. */
export function whileRunning({ model, reset }: Cpu): (term: Term) => Term {
  return rewriter({
    expand: ({ name }) => model.wires.get(name)?.value,
    variable: ({ name }) => (name === reset?.input ? FALSE : undefined),
  });
}

/** `holder` with `map` applied to each of its terms. */
export function mapTerms<T extends object>(holder: T, map: (term: Term) => Term): T {
  const entries = Object.entries(holder).map(([key, part]) => [key, part instanceof Term ? map(part) : part]);
  return Object.fromEntries(entries);
}

/** The model with `map` applied to all that drives its state. It must leave no wire. */
export function mapModel({ inputs, registers, memories }: Model, map: (term: Term) => Term): Model {
  const mapped = (memory: Memory): Memory => {
    const writes = memory.writes.map((write) => mapTerms(write, map));
    return { ...memory, writes: writes.filter(({ enable }) => enable !== FALSE) };
  };
  return {
    inputs: new Map(inputs),
    wires: new Map(),
    registers: new Map([...registers].map(([name, register]) => [name, mapTerms(register, map)])),
    memories: new Map([...memories].map(([name, memory]) => [name, mapped(memory)])),
  };
}

export function driversOf({ registers, memories }: Model): Term[] {
  return [...registers.values(), ...[...memories.values()].flatMap(({ writes }) => writes)].flatMap(termsOf);
}

export function registerOf(part: Term): Term {
  return part.op === 'slice' ? part.args[0] : part;
}

/** The next value of a register, or of a slice of one. */
export function nextOf({ registers }: Model, part: Term): Term {
  return slice(registers.get(registerOf(part).name)?.next as Term, part.low + part.width - 1, part.low);
}

/** One of the values that a tree of multiplexers chooses among, or a whole branch of it. */
export interface Choice {
  value: Term;
  /** The conditions that lead to it, the outermost first. */
  path: Term[];
}

/** A tree may share its branches, and then has far more paths than terms. */
const MOST_CHOICES = 200;

export function choicesOf(root: Term): Choice[] {
  const choices: Choice[] = [{ value: root, path: [] }];
  for (const { value, path } of choices) {
    const { op, args } = registerOf(value);
    if (op !== 'mux' || choices.length > MOST_CHOICES) continue;
    const [then, otherwise] = args.slice(1).map((arm) => slice(arm, value.low + value.width - 1, value.low));
    choices.push({ value: then, path: [...path, args[0]] }, { value: otherwise, path: [...path, not(args[0])] });
  }
  return choices;
}

/** Two readings of when a register keeps its value: by the innermost condition, which a flush overrides, and in full. */
export function holdsOf(model: Model, part: Term): Term[] {
  const paths = choicesOf(nextOf(model, part)).flatMap(({ value, path }) => (value === part ? [path] : []));
  return [any(paths.map((path) => all(path.slice(-1)))), any(paths.map(all))];
}

/** The terms that can carry a value out of `sources`, short of the registers in `barred`. Conditions carry none. */
export function carriersOf(model: Model, isSource: (term: Term) => boolean, barred: ReadonlySet<string>): Set<Term> {
  const terms = postorder(driversOf(model));
  const carriers = new Set<Term>();
  const carries = (term: Term): boolean => {
    if (term.op !== 'var') return term.width > 1 && term.op !== 'read' && term.args.some((arg) => carriers.has(arg));
    return !barred.has(term.name) && carriers.has(model.registers.get(term.name)?.next ?? FALSE);
  };
  for (let size = -1; size < carriers.size; ) {
    size = carriers.size;
    for (const term of terms) if (isSource(term) || carries(term)) carriers.add(term);
  }
  return carriers;
}
