import { entry } from '../maps.js';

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

/** The terms in recent use. They are held strongly, since a weak reference costs several times what a term does. */
let recent: Term[] = [];
const MOST_RECENT = 1 << 20;
/** An open-addressed index of those, at most half full. A slot is a hash, and one more than a place in `recent`. */
let slots = new Int32Array(1 << 14);
/** The others by their hash. They are held weakly, as a long run makes millions that it soon forgets. */
const older = new Map<number, WeakRef<Term>[]>();
let sweepAt = MOST_RECENT;
let nextId = 0;
let requests = 0;

/** How many terms this thread has asked for, new or not: a measure of work that is the same on every machine. */
export function termsRequested(): number {
  return requests;
}

function sweep(): void {
  for (const [hash, bucket] of older) {
    const alive = bucket.filter((reference) => reference.deref());
    if (alive.length === 0) older.delete(hash);
    else if (alive.length < bucket.length) older.set(hash, alive);
  }
  sweepAt = Math.max(sweepAt, older.size * 2);
}

function age(): void {
  if (older.size >= sweepAt) sweep();
  for (let at = 0; at < slots.length; at += 2)
    if (slots[at + 1] !== 0) entry(older, slots[at], () => []).push(new WeakRef(recent[slots[at + 1] - 1]));
  recent = [];
  slots.fill(0);
}

function index(hash: number, number: number): void {
  const mask = slots.length - 2;
  let at = hash & mask;
  while (slots[at + 1] !== 0) at = (at + 2) & mask;
  slots[at] = hash;
  slots[at + 1] = number;
}

function keep(hash: number, term: Term): Term {
  if (recent.length >= MOST_RECENT) age();
  if (4 * recent.length >= slots.length) {
    const old = slots;
    slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) index(old[at], old[at + 1]);
  }
  index(hash, recent.push(term));
  return term;
}

/** Takes the twin of `term` out of the older ones, if it is there. */
function recall(hash: number, { op, width, args, name, value, low }: Term): Term | undefined {
  const bucket = older.get(hash);
  const at = bucket?.findIndex((reference) => matches(reference.deref(), op, width, args, name, value, low)) ?? -1;
  return at < 0 ? undefined : bucket?.splice(at, 1)[0].deref();
}

function matches(
  term: Term | undefined,
  op: Op,
  width: number,
  args: readonly Term[],
  name: string,
  value: bigint,
  low: number,
): boolean {
  if (term?.op !== op || term.width !== width || term.low !== low || term.name !== name) return false;
  for (let i = 0; i < args.length; i++) if (term.args[i] !== args[i]) return false;
  return term.value === value;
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
  requests++;
  const hash = hashOf(op, width, args, name, value, low);
  const mask = slots.length - 2;
  for (let at = hash & mask; slots[at + 1] !== 0; at = (at + 2) & mask) {
    if (slots[at] !== hash) continue;
    const known = recent[slots[at + 1] - 1];
    if (matches(known, op, width, args, name, value, low)) return known;
  }
  const term = new Term(nextId++, op, width, args, name, value, low);
  return keep(hash, recall(hash, term) ?? term);
}
