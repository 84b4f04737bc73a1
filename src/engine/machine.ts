/**
 * Steps a model on terms, as `frame` does, but fast enough for thousands of runs: control logic sees the same few
 * constants again and again, so each operator remembers its results.
 */
import { entry } from '../core/maps.js';
import { isZero, rebuild, TRUE } from '../core/model/build.js';
import { afterWrites, type Contents, flattener, type State, writesTo } from '../core/model/frame.js';
import type { Memory, Model, Register } from '../core/model/model.js';
import { termsOf } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { postorder } from '../core/model/walk.js';

interface Node {
  term: Term;
  args: Node[];
  /** `value` is valid while this equals the machine's. */
  stamp: number;
  value: Term;
  /** The one node that it depends on, as a decoder does on a word, and its results by that node's value. */
  source?: Node;
  bySource?: Map<Term, Term>;
  /** Its last operands, and what it made of them. */
  first?: Term;
  second?: Term;
  result: Term;
  /** Its results by first operand and then by second. */
  results?: Map<Term, Map<Term, Term>>;
}

function sourceOf(args: Node[]): Node | undefined {
  let source: Node | undefined;
  for (const arg of args) {
    if (arg.term.op === 'const') continue;
    if (source && source !== (arg.source ?? arg)) return undefined;
    source = arg.source ?? arg;
  }
  return source;
}

export interface Surroundings {
  input(variable: Term): Term;
  /** A word that stands in place of the state's, as those of the program do. */
  overlay(memory: string, address: Term): Term | undefined;
  /** Terms that stand for others wherever they come up. */
  facts: ReadonlyMap<Term, Term>;
}

export class Machine {
  /** The registers and memories that can reach one of the roots. Others never change. */
  readonly registers = new Map<string, Register & { index: number }>();
  readonly memories = new Map<string, Memory>();
  private readonly flatten: (term: Term) => Term;
  private readonly nodes = new Map<Term, Node>();
  private readonly known = new Set<Term>();
  private readonly roots = new Map<Term, Node>();
  private stamp = 0;
  /** A fact has entered a result that has a source, so this cycle's results must not be remembered by source. */
  private biased = false;
  private state!: State;
  private surroundings!: Surroundings;

  constructor(model: Model, roots: readonly Term[]) {
    this.flatten = flattener(model);
    const pending = [...roots];
    const seen = new Set<Term>();
    while (pending.length > 0) {
      for (const term of postorder(pending.splice(0).map(this.flatten), seen)) {
        const register = term.op === 'var' && model.registers.get(term.name);
        const memory = term.op === 'read' && !this.memories.has(term.name) && model.memories.get(term.name);
        if (register) {
          this.registers.set(term.name, { ...register, index: this.registers.size });
          pending.push(register.next);
        } else if (memory) {
          this.memories.set(term.name, memory);
          pending.push(...memory.writes.flatMap(termsOf));
        }
      }
    }
  }

  /** Begins a cycle, or begins it again because the facts have grown. */
  enter(state: State, surroundings: Surroundings): void {
    this.state = state;
    this.surroundings = surroundings;
    this.stamp++;
    this.biased = false;
  }

  /** A term over the model's names, as it stands in this cycle. */
  value(term: Term): Term {
    return this.evaluate(this.roots.get(term) ?? this.addRoot(term));
  }

  /** The state after the clock edge. */
  next(): State {
    const { state, registers } = this;
    const values: Term[] = [];
    for (const { next } of registers.values()) values.push(this.value(next));
    const memories = new Map<string, Contents>();
    for (const [name, memory] of this.memories) {
      const writes = writesTo(memory, (term) => this.value(term));
      const before = state.memory(name);
      memories.set(name, writes.length > 0 ? afterWrites({ ...memory, writes }, before, (term) => term) : before);
    }
    return {
      register: (name) => values[registers.get(name)?.index ?? -1] ?? state.register(name),
      memory: (name) => memories.get(name) ?? state.memory(name),
    };
  }

  private addRoot(root: Term): Node {
    const flat = this.flatten(root);
    const nodeOf = (term: Term): Node => this.nodes.get(term) as Node;
    for (const term of postorder([flat], this.known)) {
      const args = term.args.map(nodeOf);
      const source = term.op === 'read' ? undefined : sourceOf(args);
      this.nodes.set(term, {
        term,
        args,
        source,
        stamp: 0,
        value: term,
        result: term,
        first: undefined,
        second: undefined,
        bySource: undefined,
        results: undefined,
      });
    }
    this.roots.set(root, nodeOf(flat));
    return nodeOf(flat);
  }

  private evaluate(node: Node): Term {
    if (node.stamp === this.stamp) return node.value;
    const key = node.source && this.evaluate(node.source);
    let value = key && node.bySource?.get(key);
    if (!value) {
      value = this.compute(node);
      if (key && !this.biased && value.op === 'const') node.bySource = (node.bySource ?? new Map()).set(key, value);
    }
    const fact = value.op === 'const' ? undefined : this.surroundings.facts.get(value);
    if (fact && key) this.biased = true;
    node.stamp = this.stamp;
    node.value = fact ?? value;
    return node.value;
  }

  private compute(node: Node): Term {
    const { term, args } = node;
    const { op, name } = term;
    if (op === 'const') return term;
    if (op === 'var') return this.registers.has(name) ? this.state.register(name) : this.surroundings.input(term);
    const first = this.evaluate(args[0]);
    if (op === 'read') return this.surroundings.overlay(name, first) ?? this.state.memory(name)(first);
    if (op === 'mux') {
      if (first.op === 'const') return this.evaluate(args[first === TRUE ? 1 : 2]);
      return rebuild(term, [first, this.evaluate(args[1]), this.evaluate(args[2])]);
    }
    if ((op === 'and' && isZero(first)) || (op === 'or' && first === TRUE)) return first;
    const second = args.length > 1 ? this.evaluate(args[1]) : first;
    if (first === node.first && second === node.second) return node.result;
    const result = this.apply(node, first, second);
    node.first = first;
    node.second = second;
    node.result = result;
    return result;
  }

  private apply(node: Node, first: Term, second: Term): Term {
    // Most nodes of a short run never see other operands than their first, and need no table.
    if (!node.first) return rebuild(node.term, [first, second]);
    node.results ??= new Map();
    const results = entry(node.results, first, () => new Map());
    const result = results.get(second) ?? rebuild(node.term, [first, second]);
    results.set(second, result);
    return result;
  }
}
