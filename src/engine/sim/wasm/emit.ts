import type { Term } from '../../../core/model/term.js';
import { type Code, I32, I64, OP } from './code.js';
import { typeOf } from './operators.js';
import type { Output, Recipe } from './recipe.js';
import { type Node, schedule } from './schedule.js';

/** Writes scheduled nodes into one function. */
export class Emitter {
  private readonly scratch: number;
  private readonly locals = new Map<Node, number>();
  /** Locals are reused, as an engine takes only so many and spends time on each at every branch. */
  private readonly spare = { [I32]: [] as number[], [I64]: [] as number[] };

  /** `slots` are the heap addresses of the values that other functions compute. */
  constructor(
    private readonly code: Code,
    private readonly nodes: Map<Term, Node>,
    private readonly slots?: Map<Node, number>,
  ) {
    this.scratch = code.newLocal(I32);
  }

  readonly push = (term: Term): void => {
    const { code } = this;
    const node = this.nodes.get(term);
    const local = node && this.locals.get(node);
    if (!node) code.constant(term.value, typeOf(term));
    else if (local !== undefined) code.op(OP.get, local);
    else if (node.anchored) code.load(this.slots?.get(node) as number, typeOf(term));
    else this.compute(node);
  };

  statements(statements: readonly Node[]): void {
    for (const node of statements) {
      this.compute(node);
      if (!node.term) continue;
      const local = this.spare[typeOf(node.term)].pop() ?? this.code.newLocal(typeOf(node.term));
      this.locals.set(node, local);
      this.code.op(OP.set, local);
    }
  }

  private compute(node: Node): void {
    const { code, scratch, push } = this;
    const { recipe } = node;
    const out: Output = { code, scratch, push, enter: (arm) => this.statements(node.armScopes[arm].statements) };
    if (node.branches) recipe.choice?.emit(out);
    else recipe.emit(out);
    for (const input of node.inputs) {
      const local = --input.uses === 0 ? this.locals.get(input) : undefined;
      if (local !== undefined) this.spare[typeOf(input.term as Term)].push(local);
    }
  }
}

/** Appends the code for `effects`, and for all the values that they need. */
export function emitEffects(code: Code, effects: Recipe[], recipeOf: (term: Term) => Recipe): void {
  const { root, nodes } = schedule(effects, recipeOf);
  new Emitter(code, nodes).statements(root.statements);
}
