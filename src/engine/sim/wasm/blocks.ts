/**
 * Cuts a large cycle into blocks, each a function that runs only when one of its inputs has changed. A multiplier of
 * gates then costs nothing while its operands stand still, and the engine's compiler is spared one huge function.
 */
import { entry } from '../../../core/maps.js';
import type { Term } from '../../../core/model/term.js';
import type { Layout } from '../layout.js';
import { Code, I32, OP, VOID } from './code.js';
import { Emitter } from './emit.js';
import type { Module } from './module.js';
import { typeOf } from './operators.js';
import type { Node, Schedule } from './schedule.js';

/** Passing values through the heap pays only in a cycle that costs this much, and each block should cost about that. */
export const BLOCKS = { from: 12_000, cost: 800 };

/** What one statement needs besides the nodes that are computed within it. */
interface Needs {
  values: Node[];
  cells: number[];
  readsMemory: boolean;
  cost: number;
}

interface Block {
  statements: Node[];
  cells: Set<number>;
  /** A change to a memory cannot be seen, so it runs in every cycle. */
  readsMemory: boolean;
  cost: number;
  /** The address of a word that is not zero if an input has changed. */
  stale: number;
}

function needsOf(statement: Node, values: Set<Node>): Needs {
  const needs: Needs = { values: [], cells: [], readsMemory: false, cost: 0 };
  const inner = new Set([statement]);
  for (const { recipe, inputs } of inner) {
    needs.cost += recipe.cost;
    for (const place of recipe.reads ?? []) {
      if (typeof place === 'number') needs.cells.push(place);
      else needs.readsMemory = true;
    }
    for (const input of inputs) {
      if (values.has(input)) needs.values.push(input);
      else inner.add(input);
    }
  }
  return needs;
}

class Blocks {
  readonly all: Block[] = [];
  /** Where the values are kept that leave their block. */
  readonly slots = new Map<Node, number>();
  private readonly homes = new Map<Node, Block>();
  private readonly readers = new Map<Node, Set<Block>>();

  constructor(
    private readonly schedule: Schedule,
    private readonly layout: Layout,
  ) {
    const { statements } = schedule.root;
    const values = new Set(statements.filter(({ term }) => term));
    for (const statement of statements) {
      const needs = needsOf(statement, values);
      const block = statement.term && this.add(statement, needs);
      for (const value of needs.values.filter((each) => this.homes.get(each) !== block)) {
        entry(this.slots, value, () => layout.allocate(8, 8));
        if (block) entry(this.readers, value, () => new Set()).add(block);
      }
    }
  }

  /** Appends the call of a block, behind the test of whether it is needed. */
  call(code: Code, block: Block, module: Module): void {
    const procedure = module.addProcedure(this.procedureOf(block));
    if (!block.readsMemory) {
      code.load(block.stale);
      for (const cell of block.cells) {
        const last = this.layout.allocate(4);
        code.load(cell).load(last).math('xor').math('or');
        code.int(0).load(cell).access(OP.store, last);
      }
      code.op(OP.if, VOID).int(0).int(0).access(OP.store, block.stale);
    }
    code.int(0).int(0).op(OP.call, procedure);
    if (!block.readsMemory) code.op(OP.end);
  }

  private add(statement: Node, { cells, readsMemory, cost }: Needs): Block {
    let block = this.all.at(-1);
    if (!block || block.cost >= BLOCKS.cost || block.readsMemory !== readsMemory) {
      block = { statements: [], cells: new Set(), readsMemory, cost: 0, stale: this.layout.addTable([1]) };
      this.all.push(block);
    }
    block.statements.push(statement);
    block.cost += cost;
    for (const cell of cells) block.cells.add(cell);
    this.homes.set(statement, block);
    return block;
  }

  private procedureOf({ statements }: Block): Code {
    const code = new Code(2);
    const emitter = new Emitter(code, this.schedule.nodes, this.slots);
    const differs = code.newLocal(I32);
    /** For each later block, a local that says whether one of its inputs has changed. */
    const changes = new Map<Block, number>();
    for (const node of statements) {
      emitter.statements([node]);
      const slot = this.slots.get(node);
      if (slot === undefined) continue;
      const term = node.term as Term;
      const type = typeOf(term);
      const readers = [...(this.readers.get(node) ?? [])].filter(({ readsMemory }) => !readsMemory);
      if (readers.length > 0) {
        emitter.push(term);
        code
          .load(slot, type)
          .math(type === I32 ? 'xor' : 'ne', type)
          .op(OP.set, differs);
      }
      for (const reader of readers) {
        const changed = entry(changes, reader, () => code.newLocal(I32));
        code.op(OP.get, changed).op(OP.get, differs).math('or').op(OP.set, changed);
      }
      code.int(0);
      emitter.push(term);
      code.access(type === I32 ? OP.store : OP.store64, slot);
    }
    for (const [{ stale }, changed] of changes)
      code.int(0).load(stale).op(OP.get, changed).math('or').access(OP.store, stale);
    return code;
  }
}

/** Appends one cycle: all its values, block by block, and then its effects. */
export function emitInBlocks(code: Code, schedule: Schedule, layout: Layout, module: Module): void {
  const blocks = new Blocks(schedule, layout);
  for (const block of blocks.all) blocks.call(code, block, module);
  new Emitter(code, schedule.nodes, blocks.slots).statements(schedule.root.statements.filter(({ term }) => !term));
}
