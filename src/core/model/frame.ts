/** Stepping a model on terms. With variables this unrolls a proof; with constants it interprets. */
import { all, and, constant, eq, FALSE, firstOf, mux, not, or, read, TRUE, ult, variable } from './build.js';
import type { Fill, Memory, MemoryWrite, Model } from './model.js';
import type { Term } from './term.js';
import { rewriter, type Substitution } from './walk.js';

/** The contents of a memory, as the word at any address. */
export type Contents = (address: Term) => Term;

export interface State {
  register(name: string): Term;
  memory(name: string): Contents;
}

function lookUp<T>(entries: Map<string, T>, name: string): T {
  const entry = entries.get(name);
  if (entry === undefined) throw new RangeError(`the model has no state named ${name}`);
  return entry;
}

function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

function covers({ from, to }: Fill, address: Term): Term {
  const toEnd = to >= 2 ** address.width - 1;
  return all([not(ult(address, from)), toEnd ? TRUE : ult(address, to + 1)]);
}

/** Any state at all: each register and memory is a variable named `prefix` + its name. */
export function anyState(model: Model, prefix = ''): State {
  return {
    register: (name) => variable(prefix + name, lookUp(model.registers, name).width),
    memory: (name) => (address) => read(prefix + name, address, lookUp(model.memories, name).width),
  };
}

/** The state at power-on. What has no initial value is as in `anyState`. */
export function powerOnState(model: Model, prefix = ''): State {
  const unknown = anyState(model, prefix);
  return {
    register(name) {
      const { width, initial } = lookUp(model.registers, name);
      return initial === undefined ? unknown.register(name) : constant(width, initial);
    },
    memory: (name) => (address) => {
      const { width, initial } = lookUp(model.memories, name);
      if (address.op === 'const') {
        const at = Number(address.value);
        const fill = initial.findLast(({ from, to }) => from <= at && at <= to);
        return fill ? constant(width, fill.value) : unknown.memory(name)(address);
      }
      const cases = initial.map((fill) => [covers(fill, address), constant(width, fill.value)] as const);
      return firstOf(cases.reverse(), unknown.memory(name)(address));
    },
  };
}

/** `base` with some registers and memories replaced. */
export function withState(
  base: State,
  registers: ReadonlyMap<string, Term>,
  memories: ReadonlyMap<string, Contents> = new Map(),
): State {
  return {
    register: (name) => registers.get(name) ?? base.register(name),
    memory: (name) => memories.get(name) ?? base.memory(name),
  };
}

/** One clock cycle of a model. Nothing is computed until it is asked for. */
export interface Frame {
  /** A term over the model's names, as it stands in this cycle. */
  value(term: Term): Term;
  /** The state after the clock edge. */
  next: State;
}

/** The writes that a memory takes in a cycle in which terms have these values. */
export function writesTo(memory: Memory, value: (term: Term) => Term): MemoryWrite[] {
  return memory.writes.flatMap((write): MemoryWrite[] => {
    const enable = value(write.enable);
    if (enable === FALSE) return [];
    if (write.kind === 'fill') return [{ ...write, enable }];
    const mask = write.mask && value(write.mask);
    return [{ ...write, enable, address: value(write.address), value: value(write.value), mask }];
  });
}

export function afterWrites(memory: Memory, before: Contents, value: (term: Term) => Term): Contents {
  let enabled: MemoryWrite[] | undefined;
  return memoize((address) => {
    let word = before(address);
    enabled ??= memory.writes.filter(({ enable }) => value(enable) !== FALSE);
    for (const write of enabled) {
      const enable = value(write.enable);
      if (write.kind === 'fill') {
        word = mux(and(enable, covers(write, address)), constant(memory.width, write.value), word);
        continue;
      }
      const hit = and(enable, eq(value(write.address), address));
      if (hit === FALSE) continue;
      const mask = write.mask ? value(write.mask) : constant(memory.width, -1);
      word = mux(hit, or(and(value(write.value), mask), and(word, not(mask))), word);
    }
    return word;
  });
}

/**
 * The cycle that starts in `state`. `input` gives each input's value in it; when unrolling, give each cycle its
 * own variables. Variables that the model does not define are left as they are. `part` overrides any term.
 */
export function frame(
  model: Model,
  state: State,
  input: (variable: Term) => Term = (same) => same,
  part?: Substitution['part'],
): Frame {
  const value = rewriter({
    part,
    expand: ({ name }) => model.wires.get(name)?.value,
    variable(term) {
      if (model.registers.has(term.name)) return state.register(term.name);
      return model.inputs.has(term.name) ? input(term) : undefined;
    },
    read: (memory, address) => (model.memories.has(memory) ? state.memory(memory)(address) : undefined),
  });
  const next: State = {
    register: (name) => value(lookUp(model.registers, name).next),
    memory: memoize((name) => afterWrites(lookUp(model.memories, name), state.memory(name), value)),
  };
  return { value, next };
}

/** A function that replaces wires by their definitions, leaving only inputs, registers and memory reads. */
export function flattener(model: Model): (term: Term) => Term {
  return rewriter({ expand: ({ name }) => model.wires.get(name)?.value });
}

/** A function that gives terms their values in the first cycle after power-on and one clock with `reset` high. */
export function afterReset(model: Model, reset: string | undefined): (term: Term) => Term {
  const cycle = (state: State, level: Term): Frame =>
    frame(model, state, (input) => (input.name === reset ? level : input));
  const powerOn = powerOnState(model);
  return cycle(reset === undefined ? powerOn : cycle(powerOn, TRUE).next, FALSE).value;
}

/** A term over registers and memories alone, in `state`. */
export function valueIn(state: State, term: Term): Term {
  return rewriter({ variable: ({ name }) => state.register(name), read: (name, at) => state.memory(name)(at) })(term);
}
