/**
 * Steps a model on terms, as `frame` does, but fast enough for thousands of runs: control logic sees the same few
 * constants again and again, so each operator remembers its results.
 */
import { FALSE, isZero, rebuild, TRUE } from '../core/model/build.js';
import { afterWrites, type Contents, flattener, type State } from '../core/model/frame.js';
import type { Memory, MemoryWrite, Model, Register } from '../core/model/model.js';
import { termsOf } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { postorder } from '../core/model/walk.js';

interface Node {
  term: Term;
  args: Node[];
  isRegister: boolean;
  /** `value` is valid while this equals the machine's. */
  stamp: number;
  value: Term;
  /** The one node that it depends on, as a decoder does on a word, and its results by that node's value. */
  source?: Node;
  bySource: Map<Term, Term>;
  /** Its results by first operand and then by second. */
  results: Map<Term, Map<Term, Term>>;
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
      const fresh = postorder(pending.splice(0).map(this.flatten)).filter((term) => !seen.has(term));
      for (const term of fresh) {
        seen.add(term);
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

  /** The writes that a memory takes in this cycle. */
  writesTo(memory: Memory): MemoryWrite[] {
    return memory.writes.flatMap((write): MemoryWrite[] => {
      const enable = this.value(write.enable);
      if (enable === FALSE) return [];
      if (write.kind === 'fill') return [{ ...write, enable }];
      const { address, value, mask } = write;
      return [
        { ...write, enable, address: this.value(address), value: this.value(value), mask: mask && this.value(mask) },
      ];
    });
  }

  /** The state after the clock edge. */
  next(): State {
    const { state, registers } = this;
    const values: Term[] = [];
    for (const { next } of registers.values()) values.push(this.value(next));
    const memories = new Map<string, Contents>();
    for (const [name, memory] of this.memories) {
      const writes = this.writesTo(memory);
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
    for (const term of postorder([flat])) {
      if (this.nodes.has(term)) continue;
      const isRegister = this.registers.has(term.name);
      const args = term.args.map(nodeOf);
      const sources = new Set(args.filter((arg) => arg.term.op !== 'const').map((arg) => arg.source ?? arg));
      const [source] = sources.size === 1 && term.op !== 'read' ? sources : [];
      const memory = { bySource: new Map(), results: new Map() };
      this.nodes.set(term, { term, args, isRegister, source, stamp: 0, value: term, ...memory });
    }
    this.roots.set(root, nodeOf(flat));
    return nodeOf(flat);
  }

  private evaluate(node: Node): Term {
    if (node.stamp === this.stamp) return node.value;
    const key = node.source && this.evaluate(node.source);
    let value = key && node.bySource.get(key);
    if (!value) {
      value = this.compute(node);
      if (key && !this.biased && value.op === 'const') node.bySource.set(key, value);
    }
    const fact = value.op === 'const' ? undefined : this.surroundings.facts.get(value);
    if (fact && key) this.biased = true;
    node.stamp = this.stamp;
    node.value = fact ?? value;
    return node.value;
  }

  private compute({ term, args, isRegister, results }: Node): Term {
    const { op, name } = term;
    if (op === 'const') return term;
    if (op === 'var') return isRegister ? this.state.register(name) : this.surroundings.input(term);
    const first = this.evaluate(args[0]);
    if (op === 'read') return this.surroundings.overlay(name, first) ?? this.state.memory(name)(first);
    if (op === 'mux') {
      if (first.op === 'const') return this.evaluate(args[first === TRUE ? 1 : 2]);
      return rebuild(term, [first, this.evaluate(args[1]), this.evaluate(args[2])]);
    }
    if ((op === 'and' && isZero(first)) || (op === 'or' && first === TRUE)) return first;
    const second = args.length > 1 ? this.evaluate(args[1]) : first;
    const known = results.get(first)?.get(second);
    if (known) return known;
    const result = rebuild(term, [first, second]);
    results.set(first, (results.get(first) ?? new Map()).set(second, result));
    return result;
  }
}
