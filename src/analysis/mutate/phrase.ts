/** Short Verilog-like text for a term, so that a mutant can be told from its neighbours on the same line. */
import { isZero } from '../../core/model/build.js';
import type { Model } from '../../core/model/model.js';
import type { Op, Term } from '../../core/model/term.js';

const SYMBOLS: Partial<Record<Op, string>> = {
  and: '&',
  or: '|',
  xor: '^',
  add: '+',
  sub: '-',
  mul: '*',
  udiv: '/',
  urem: '%',
  sdiv: 'signed /',
  srem: 'signed %',
  shl: '<<',
  lshr: '>>',
  ashr: '>>>',
  eq: '==',
  ult: '<',
  slt: 'signed <',
};
const DEPTH = 2;

/** Whether a name came from a synthesis tool and so means nothing to the user. */
export function isGenerated(name: string): boolean {
  return name.includes('$');
}

function literal({ width, value }: Term): string {
  if (width === 1) return String(value);
  return width <= 6 ? `${width}'b${value.toString(2).padStart(width, '0')}` : `${width}'h${value.toString(16)}`;
}

export function phrase(model: Model, term: Term, depth = 0): string {
  const { op, args, name, low, width } = term;
  if (op === 'const') return literal(term);
  if (op === 'var') {
    const definition = model.wires.get(name)?.value;
    if (!isGenerated(name)) return name;
    return definition ? phrase(model, definition, depth) : 'x';
  }
  if (op === 'slice') return `${phrase(model, args[0], depth + 1)}[${width > 1 ? `${low + width - 1}:` : ''}${low}]`;
  if (depth >= DEPTH) return '...';
  const [a, b, c] = args.map((arg) => phrase(model, arg, depth + 1));
  if (op === 'read') return `${name}[${a}]`;
  if (op === 'not') return `~${a}`;
  if (op === 'sext') return `sext(${a})`;
  if (op === 'concat') return isZero(args[0]) ? `zext(${b})` : `{${a}, ${b}}`;
  const text = op === 'mux' ? `${a} ? ${b} : ${c}` : `${a} ${SYMBOLS[op]} ${b}`;
  return depth > 0 ? `(${text})` : text;
}
