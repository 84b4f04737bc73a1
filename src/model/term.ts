/**
 * The operators of the model. Their meaning is that of SMT-LIB's bit vectors, division by zero and
 * over-long shifts included; `operators.ts` spells it out.
 */
export type BinaryOp =
  'and' | 'or' | 'xor' | 'add' | 'sub' | 'mul' | 'udiv' | 'urem' | 'sdiv' | 'srem' | 'shl' | 'lshr' | 'ashr';
export type CompareOp = 'eq' | 'ult' | 'slt';
export type Op = 'const' | 'var' | 'read' | 'not' | 'sext' | 'slice' | 'concat' | 'mux' | BinaryOp | CompareOp;

/**
 * An immutable bit-vector expression. Terms are shared: two with the same structure are the same object.
 * Make them with the functions of `build.ts`.
 */
export class Term {
  constructor(
    /** Unique in this thread. It varies from run to run, so no output may depend on its order. */
    readonly id: number,
    readonly op: Op,
    readonly width: number,
    /** `mux`: condition, then, else. `concat`: high, low. `read`: address. */
    readonly args: readonly Term[],
    /** `var`: a wire, register or input. `read`: a memory, which a proof takes as an uninterpreted function. */
    readonly name: string,
    /** `const`: the unsigned value. */
    readonly value: bigint,
    /** `slice`: the lowest bit taken. */
    readonly low: number,
  ) {}
}

const table = new Map<string, WeakRef<Term>>();
let sweepAt = 1 << 16;
let nextId = 0;

function sweep(): void {
  for (const [key, reference] of table) if (!reference.deref()) table.delete(key);
  sweepAt = Math.max(sweepAt, table.size * 2);
}

/** The one term with this structure. It neither checks widths nor simplifies. */
export function intern(op: Op, width: number, args: readonly Term[], name = '', value = 0n, low = 0): Term {
  let key = `${op} ${width} ${op === 'const' ? value.toString(32) : low}`;
  for (const arg of args) key += ` ${arg.id}`;
  key += `:${name}`;
  const known = table.get(key)?.deref();
  if (known) return known;
  if (table.size >= sweepAt) sweep();
  const term = new Term(nextId++, op, width, args, name, value, low);
  table.set(key, new WeakRef(term));
  return term;
}
