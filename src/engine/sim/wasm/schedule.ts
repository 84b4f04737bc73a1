/** Decides when each value is computed: once, as late as it can be, and inside a branch if only one arm needs it. */
import type { Term } from '../../../core/model/term.js';
import type { Place, Recipe } from './recipe.js';

/** These keep the emitter's recursion shallow. */
const MAX_NESTING = 64;
const MAX_HEIGHT = 32;

/** The whole cycle, or an arm of a choice. */
export class Scope {
  readonly depth: number;
  /** The nodes that get a statement of their own, in order. The others are computed where they are used. */
  readonly statements: Node[] = [];
  cost = 0;
  /** Where its nodes go: itself behind a branch, else where those of its parent go. */
  home: Scope = this;

  constructor(readonly parent?: Scope) {
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

export class Node {
  operands: Node[] = [];
  arms: Node[][] = [];
  scope?: Scope;
  armScopes: Scope[] = [];
  branches = false;
  uses = 0;
  /** Whether it needs a statement, and for a value a local, even if used once. */
  anchored = false;
  /** How deep the expression is that computes it in place. */
  height = 0;
  ordered = false;

  constructor(
    readonly recipe: Recipe,
    /** An effect has none. */
    readonly term?: Term,
  ) {}

  get inputs(): Node[] {
    return this.arms.length > 0 ? this.operands.concat(...this.arms) : this.operands;
  }
}

export interface Schedule {
  root: Scope;
  nodes: Map<Term, Node>;
}

function commonScope(first: Scope, second: Scope): Scope {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.depth >= b.depth) a = a.parent as Scope;
    else b = b.parent as Scope;
  }
  return a;
}

/** Constants get no node, as they are pushed wherever they are needed. */
function buildGraph(effects: Node[], recipeOf: (term: Term) => Recipe): Map<Term, Node> {
  const nodes = new Map<Term, Node>();
  const pending = [...effects];
  const nodeOf = (term: Term): Node => {
    let node = nodes.get(term);
    if (!node) {
      node = new Node(recipeOf(term), term);
      nodes.set(term, node);
      pending.push(node);
    }
    return node;
  };
  const nodesOf = (terms: readonly Term[]): Node[] => terms.filter(({ op }) => op !== 'const').map(nodeOf);
  for (let node = pending.pop(); node; node = pending.pop()) {
    node.operands = nodesOf(node.recipe.operands);
    if (node.recipe.choice) node.arms = node.recipe.choice.arms.map(nodesOf);
  }
  return nodes;
}

/** Operands come before their users, and whatever reads a place before an effect that writes it. */
function order(effects: Node[], values: Iterable<Node>, root: Scope): Node[] {
  const readers = new Map<Place | undefined, Node[]>();
  for (const node of values) {
    for (const place of node.recipe.reads ?? []) readers.get(place)?.push(node) ?? readers.set(place, [node]);
  }
  const sequence: Node[] = [];
  const visit = (start: Node): void => {
    const stack = [start];
    for (let node = stack.at(-1); node; node = stack.at(-1)) {
      const waiting = node.ordered ? undefined : node.inputs.find(({ ordered }) => !ordered);
      if (waiting) stack.push(waiting);
      else {
        if (!node.ordered) sequence.push(node);
        node.ordered = true;
        stack.pop();
      }
    }
  };
  for (const effect of effects) {
    for (const input of effect.inputs) visit(input);
    for (const reader of readers.get(effect.recipe.writes) ?? []) {
      if (reader.ordered) continue;
      visit(reader);
      reader.scope = root;
      reader.anchored = true;
    }
    visit(effect);
    effect.scope = root;
    effect.anchored = true;
  }
  return sequence;
}

/** Puts each node in the innermost scope that holds all its uses, as if every choice branched. */
function place(sequence: Node[]): void {
  const use = (node: Node, scope: Scope, user: Node): void => {
    node.scope = node.scope ? commonScope(node.scope, scope) : scope;
    node.uses++;
    node.anchored ||= node.uses > 1 || user.recipe.repeats === true;
  };
  for (const node of sequence.toReversed()) {
    const scope = node.scope as Scope;
    for (const operand of node.operands) use(operand, scope, node);
    for (const arm of node.arms) {
      const inner = new Scope(scope);
      node.armScopes.push(inner);
      for (const input of arm) use(input, inner, node);
    }
  }
}

function chooseBranches(sequence: Node[]): void {
  for (const node of sequence) {
    const { cost, choice } = node.recipe;
    const arms = node.armScopes.reduce((sum, arm) => sum + arm.cost, 0);
    const scope = node.scope as Scope;
    node.branches = choice !== undefined && arms >= choice.worth && (scope.depth < MAX_NESTING || choice.worth === 0);
    scope.cost += node.branches && choice ? choice.worth / 2 : cost + arms;
  }
  for (const node of sequence.toReversed()) {
    if (!node.branches) for (const arm of node.armScopes) arm.home = (node.scope as Scope).home;
  }
}

/** The effects happen in their order, and all values are those from before the first. */
export function schedule(effects: Recipe[], recipeOf: (term: Term) => Recipe): Schedule {
  const root = new Scope();
  const effectNodes = effects.map((effect) => new Node(effect));
  const nodes = buildGraph(effectNodes, recipeOf);
  const sequence = order(effectNodes, nodes.values(), root);
  place(sequence);
  chooseBranches(sequence);
  for (const node of sequence) {
    node.height = 1 + node.inputs.reduce((most, input) => (input.anchored ? most : Math.max(most, input.height)), 0);
    node.anchored ||= node.branches || node.height > MAX_HEIGHT;
    if (node.anchored) (node.scope as Scope).home.statements.push(node);
  }
  return { root, nodes };
}
