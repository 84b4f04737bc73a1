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

/** Terms by their hash. They are held weakly, as a long run makes millions that it soon forgets. */
const table = new Map<number, WeakRef<Term>[]>();
let sweepAt = 1 << 16;
let nextId = 0;

function sweep(): void {
  for (const [hash, bucket] of table) {
    const alive = bucket.filter((reference) => reference.deref());
    if (alive.length === 0) table.delete(hash);
    else if (alive.length < bucket.length) table.set(hash, alive);
  }
  sweepAt = Math.max(sweepAt, table.size * 2);
}

function stir(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function hashOf(op: Op, width: number, args: readonly Term[], name: string, value: bigint, low: number): number {
  let hash = stir(stir(stir(op.charCodeAt(0) ^ (op.charCodeAt(1) << 8), op.length << 16), width), low);
  for (const arg of args) hash = stir(hash, arg.id);
  for (let i = 0; i < name.length; i++) hash = stir(hash, name.charCodeAt(i));
  return op === 'const' ? stir(hash, Number(width > 32 ? value % 0xfffffffbn : value) | 0) : hash;
}

/** The one term with this structure. It neither checks widths nor simplifies. */
export function intern(op: Op, width: number, args: readonly Term[], name = '', value = 0n, low = 0): Term {
  if (table.size >= sweepAt) sweep();
  const hash = hashOf(op, width, args, name, value, low);
  const bucket = table.get(hash);
  for (const reference of bucket ?? []) {
    const known = reference.deref();
    if (known?.op !== op || known.width !== width || known.low !== low) continue;
    if (known.name === name && known.value === value && known.args.every((arg, i) => arg === args[i])) return known;
  }
  const term = new Term(nextId++, op, width, args, name, value, low);
  table.set(hash, [...(bucket?.filter((reference) => reference.deref()) ?? []), new WeakRef(term)]);
  return term;
}
