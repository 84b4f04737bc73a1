/** The function that runs clock cycles, and the recipes for a cycle's effects. */
import { FALSE, TRUE } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Layout } from '../layout.js';
import type { Cycle, Write } from '../lower.js';
import { BLOCKS, emitInBlocks } from './blocks.js';
import { Code, I32, OP, VOID } from './code.js';
import { Emitter } from './emit.js';
import { HOST, type Module } from './module.js';
import { optimiser } from './optimise.js';
import { BRANCH, type Output, type Recipe } from './recipe.js';
import { schedule } from './schedule.js';
import { faultUnless, pushPresence } from './values.js';

/** An effect that is behind a branch on `enable`. */
function guarded(enable: Term, needs: Term[], emit: (out: Output) => void): Recipe {
  if (enable === TRUE) return { operands: needs, cost: 0, emit };
  const branch = (out: Output): void => {
    out.push(enable);
    out.code.op(OP.if, VOID);
    out.enter(0);
    emit(out);
    out.code.op(OP.end);
  };
  return { operands: [enable], cost: 0, emit: branch, choice: { arms: [needs], worth: 0, emit: branch } };
}

/** A `guarded` effect that can also be had without branching, which is faster if it needs little. */
function orBranchless(recipe: Recipe, emit: (out: Output) => void): Recipe {
  return recipe.choice ? { ...recipe, emit, choice: { ...recipe.choice, worth: BRANCH } } : recipe;
}

function record({ log, enable, values }: Cycle['records'][number]): Recipe {
  const append = (count: Term) => (out: Output) => {
    const { code, push, scratch } = out;
    code.load(log.cursor).op(OP.set, scratch);
    for (const [i, value] of values.entries()) {
      code.op(OP.get, scratch);
      push(value);
      code.access(OP.store, 4 * i);
    }
    code.int(0).op(OP.get, scratch);
    push(count);
    code.int(4 * log.size);
    code.math('mul').math('add').access(OP.store, log.cursor);
  };
  return orBranchless(guarded(enable, values, append(TRUE)), append(enable));
}

function update({ address, value }: Cycle['updates'][number]): Recipe {
  const emit = ({ code, push }: Output): void => {
    code.int(0);
    push(value);
    code.access(OP.store, address);
  };
  return { operands: [value], cost: 1, writes: address, emit };
}

function memoryWrite(write: Write, layout: Layout): Recipe {
  const { enable, bank } = write;
  if (write.kind === 'fill') {
    return guarded(enable, [], ({ code }) => code.int(bank.index).int(write.fill).op(OP.call, HOST.fill));
  }
  const { address, value, mask } = write;
  const store = (out: Output, orElsewhere?: number): void => {
    const { code, push, scratch } = out;
    if (bank.paging) {
      pushPresence(out, bank.paging, address);
      faultUnless(out, bank, address);
    }
    push(address);
    code.int(2).math('shl').int(bank.address).math('add');
    if (orElsewhere !== undefined) {
      code.int(orElsewhere);
      push(enable);
      code.op(OP.select);
    }
    code.op(OP.tee, scratch);
    push(value);
    if (mask) {
      code.op(OP.get, scratch).access(OP.load, 0).math('xor');
      push(mask);
      code.math('and').op(OP.get, scratch).access(OP.load, 0).math('xor');
    }
    code.access(OP.store, 0);
  };
  const recipe = guarded(enable, mask ? [address, value, mask] : [address, value], store);
  return bank.paging ? { ...recipe, repeats: true } : orBranchless(recipe, (out) => store(out, layout.allocate(4)));
}

/** A fill in every cycle, as during reset, has nothing more to do after the first if nothing else writes. */
function isIdempotent({ bank }: Write, writes: Write[]): boolean {
  return writes.every((write) => write.bank !== bank || (write.kind === 'fill' && write.enable === TRUE));
}

function firstTimeOnly(recipe: Recipe): Recipe {
  const emit = (out: Output): void => {
    const done = out.code.newLocal(I32);
    out.code.op(OP.get, done).math('eqz').op(OP.if, VOID).int(1).op(OP.set, done);
    recipe.emit(out);
    out.code.op(OP.end);
  };
  return { ...recipe, emit };
}

function leaveIf(stop: Term): Recipe {
  const emit = ({ code, push }: Output): void => {
    push(stop);
    code.op(OP.brIf, 1);
  };
  return { operands: [stop], cost: 1, emit };
}

/** A function that repeats `cycle` as often as its argument says, at least once, and returns how often it did not. */
export function emitRoutine(cycle: Cycle, layout: Layout, module: Module): Code {
  const effects = [
    ...(cycle.stop === FALSE ? [] : [leaveIf(cycle.stop)]),
    ...cycle.records.map(record),
    ...cycle.updates.map(update),
    ...cycle.writes.map((write) => {
      const recipe = { ...memoryWrite(write, layout), writes: write.bank };
      return isIdempotent(write, cycle.writes) ? firstTimeOnly(recipe) : recipe;
    }),
  ];
  const roots = effects.flatMap(({ operands, choice }) => operands.concat(...(choice?.arms ?? [])));
  const code = new Code(1);
  const remaining = 0;
  code.op(OP.block, VOID).op(OP.loop, VOID);
  const scheduled = schedule(effects, optimiser(roots, layout, module));
  if (scheduled.root.cost >= BLOCKS.from) emitInBlocks(code, scheduled, layout, module);
  else new Emitter(code, scheduled.nodes).statements(scheduled.root.statements);
  code.op(OP.get, remaining).int(1).math('sub').op(OP.tee, remaining).op(OP.brIf, 0);
  return code.op(OP.end).op(OP.end).op(OP.get, remaining);
}
