import type { Term } from '../../model/term.js';
import { postorder } from '../../model/walk.js';
import { type Bank, type Layout, PAGE_BITS } from '../layout.js';
import type { Cycle } from '../lower.js';
import { Code, HOST, I32, OP, VOID } from './encoding.js';
import { Operators, typeOf } from './operators.js';

/** A function that repeats `cycle` as often as its argument says, at least once, and returns how often it did not. */
export function emitRoutine(cycle: Cycle, layout: Layout): Code {
  const code = new Code(1);
  const remaining = 0;
  const scratch = code.newLocal(I32);
  const locals = new Map<Term, number>();
  const push = (term: Term): void => {
    if (term.op === 'const') code.constant(term.value, typeOf(term));
    else code.op(OP.get, locals.get(term) as number);
  };
  const operators = new Operators(code, push);
  const locate = (bank: Bank, address: Term): void => {
    if (bank.present !== undefined) {
      push(address);
      code.int(PAGE_BITS).math('lshr').access(OP.loadByte, bank.present).math('eqz').op(OP.if, VOID).int(bank.index);
      push(address);
      code.op(OP.call, HOST.fault).op(OP.end);
    }
    push(address);
    code.int(2).math('shl');
  };
  const compute = (roots: Term[]): void => {
    for (const term of postorder(roots)) {
      if (term.op === 'const' || locals.has(term)) continue;
      if (term.op === 'var') code.int(0).access(OP.load, Number(term.name));
      else if (term.op === 'read') {
        const bank = layout.banks[Number(term.name)];
        locate(bank, term.args[0]);
        code.access(OP.load, bank.address);
      } else if (term.op === 'mux') {
        for (const i of [1, 2, 0]) push(term.args[i]);
        code.op(OP.select);
      } else operators.emit(term);
      locals.set(term, code.newLocal(typeOf(term)));
      code.op(OP.set, locals.get(term) as number);
    }
  };

  code.op(OP.block, VOID).op(OP.loop, VOID);
  compute([cycle.stop]);
  push(cycle.stop);
  code.op(OP.brIf, 1);
  compute([
    ...cycle.records.flatMap(({ enable, values }) => [enable, ...values]),
    ...cycle.updates.map(({ value }) => value),
    ...cycle.writes.flatMap((w) =>
      w.kind === 'fill' ? [w.enable] : [w.enable, w.address, w.value, w.mask ?? w.value],
    ),
  ]);
  for (const { log, enable, values } of cycle.records) {
    push(enable);
    code.op(OP.if, VOID).int(0).access(OP.load, log.cursor).op(OP.set, scratch);
    for (const [i, value] of values.entries()) {
      code.op(OP.get, scratch);
      push(value);
      code.access(OP.store, 4 * i);
    }
    code
      .int(0)
      .op(OP.get, scratch)
      .int(4 * log.size)
      .math('add')
      .access(OP.store, log.cursor)
      .op(OP.end);
  }
  for (const { address, value } of cycle.updates) {
    code.int(0);
    push(value);
    code.access(OP.store, address);
  }
  for (const write of cycle.writes) {
    push(write.enable);
    code.op(OP.if, VOID);
    if (write.kind === 'fill') code.int(write.bank.index).int(write.fill).op(OP.call, HOST.fill);
    else {
      locate(write.bank, write.address);
      code.op(OP.tee, scratch);
      push(write.value);
      if (write.mask) {
        push(write.mask);
        code.math('and').op(OP.get, scratch).access(OP.load, write.bank.address);
        push(write.mask);
        code.int(-1).math('xor').math('and').math('or');
      }
      code.access(OP.store, write.bank.address);
    }
    code.op(OP.end);
  }
  code.op(OP.get, remaining).int(1).math('sub').op(OP.tee, remaining).op(OP.brIf, 0);
  return code.op(OP.end).op(OP.end).op(OP.get, remaining);
}
