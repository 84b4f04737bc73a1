/** Terms as SMT-LIB. One-bit terms are Booleans, memories are uninterpreted functions, and every symbol is ours. */
import type { Op, Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';

const ON_BOOLEANS: Partial<Record<Op, string>> = { not: 'not', and: 'and', or: 'or', xor: 'xor' };

export interface Script {
  /** Declarations and assertions. Queries that differ only in their names get the same text. */
  text: string;
  /** The variables and memory reads, operands first. Leaf `i` is the constant `v<i>`. */
  leaves: Term[];
  /** Memory `i` is the function `m<i>`. */
  memories: string[];
}

function vectorSort(width: number): string {
  return `(_ BitVec ${width})`;
}

function sort(width: number): string {
  return width === 1 ? 'Bool' : vectorSort(width);
}

export function translate(assertions: readonly Term[]): Script {
  const lines: string[] = [];
  const leaves: Term[] = [];
  const memories: string[] = [];
  const symbols = new Map<Term, string>();
  const symbol = (term: Term): string => symbols.get(term) as string;
  const vector = (term: Term): string => (term.width === 1 ? `(ite ${symbol(term)} #b1 #b0)` : symbol(term));

  const application = (term: Term): string => {
    const { op, width, args, low } = term;
    const onSymbols = (name: string): string => `(${name} ${args.map(symbol).join(' ')})`;
    const onVectors = (name: string): string => `(${name} ${args.map(vector).join(' ')})`;
    const giving = (result: string): string => (width === 1 ? `(= ${result} #b1)` : result);
    if (op === 'mux') return onSymbols('ite');
    if (op === 'eq') return onSymbols('=');
    if (op === 'ult' || op === 'slt') return onVectors(`bv${op}`);
    if (op === 'concat') return onVectors('concat');
    if (op === 'sext') return onVectors(`(_ sign_extend ${width - args[0].width})`);
    if (op === 'slice') return giving(onVectors(`(_ extract ${low + width - 1} ${low})`));
    const logical = width === 1 ? ON_BOOLEANS[op] : undefined;
    return logical ? onSymbols(logical) : giving(onVectors(`bv${op}`));
  };

  const memory = ({ name, width, args: [address] }: Term): string => {
    if (!memories.includes(name)) {
      lines.push(`(declare-fun m${memories.length} (${vectorSort(address.width)}) ${sort(width)})`);
      memories.push(name);
    }
    return `m${memories.indexOf(name)}`;
  };

  // Z3 takes quadratic time over a chain of `define-fun`, so terms are bound by one `let` for each depth.
  const depths = new Map<Term, number>();
  const bindings: string[][] = [];
  const facts: string[] = [];
  for (const term of postorder(assertions)) {
    if (term.op === 'const') {
      symbols.set(term, term.width === 1 ? String(term.value === 1n) : `(_ bv${term.value} ${term.width})`);
    } else if (term.op === 'var' || term.op === 'read') {
      const name = `v${leaves.push(term) - 1}`;
      lines.push(`(declare-const ${name} ${sort(term.width)})`);
      if (term.op === 'read') facts.push(`(= ${name} (${memory(term)} ${vector(term.args[0])}))`);
      symbols.set(term, name);
    } else {
      const name = `t${symbols.size}`;
      const depth = Math.max(...term.args.map((arg) => depths.get(arg) ?? 0));
      bindings[depth] ??= [];
      bindings[depth].push(`(${name} ${application(term)})`);
      depths.set(term, depth + 1);
      symbols.set(term, name);
    }
  }
  const lets = bindings.map((level) => `(let (${level.join('\n      ')})`);
  const body = `(and true ${[...facts, ...assertions.map(symbol)].join('\n     ')})`;
  return { text: [...lines, '(assert', ...lets, body + ')'.repeat(lets.length + 1)].join('\n'), leaves, memories };
}

/** Only printable ASCII is kept, so that a user's name cannot end its comment. */
function comment(text: string): string {
  return `; ${text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)}`;
}

/** A complete script that asks any solver whether the one-bit `assertions` can all hold. */
export function toSmtLib(assertions: readonly Term[], remarks: readonly string[] = []): string {
  const { text, leaves, memories } = translate(assertions);
  const legend = [
    ...memories.map((name, i) => `m${i} is ${name}`),
    ...leaves.flatMap(({ op, name }, i) => (op === 'var' ? [`v${i} is ${name}`] : [])),
  ];
  return [...[...remarks, ...legend].map(comment), '(set-logic QF_UFBV)', text, '(check-sat)', ''].join('\n');
}
