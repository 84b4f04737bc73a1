/** The system tasks that make up a course CPU's interface: trace prints and `$readmemh`. */
import type { Statement } from './statements.js';
import { inside, splice, split, type Token } from './tokens.js';

export interface TracePrint {
  kind: 'register' | 'memory';
  /** The expressions printed. Designs from 2016 print no PC. */
  pc?: Token[];
  target: Token[];
  value: Token[];
  /** What follows the `%` for each. A register's number that stands in the text has none. */
  formats: { pc?: string; target?: string; value: string };
  /** How many zeros stand in the text in front of each. */
  zeros: { pc: number; target: number; value: number };
}

export interface MemoryLoad {
  /** Absent if the name is not a plain string. */
  file?: string;
  radix: 2 | 16;
  memory: Token[];
  /** The first and the last address, if given. */
  range: Token[][];
}

/** A trace line, without blanks, in which `<n>` stands for argument n. The first argument may be the time. */
const TRACE_LINE = /^(?:<\d+>)?(?:@(?:0x)?(0*)<(\d+)>:?)?([$*])(?:0x)?(?:(0*)<(\d+)>|(\d+))<=(?:0x)?(0*)<(\d+)>$/;

/** Opening a log file counts as one too. */
export function isSystemTask({ kind, head }: Statement): boolean {
  return kind === 'simple' && (head[0]?.kind === 'system' || head.some(({ text }) => text === '$fopen'));
}

function printedBy(head: Token[]): Token[][] | undefined {
  if (!/^\$f?(display|write)h?$/.test(head[0]?.text)) return undefined;
  return split(inside(head, 1), ',').slice(head[0].text.startsWith('$f') ? 1 : 0);
}

/** What a print puts out, without blanks, with `<n>` for argument n. `formats` gets the format of each argument. */
export function templateOf(head: Token[], formats: string[] = []): string | undefined {
  const args = printedBy(head);
  if (!args) return undefined;
  let text = '';
  const place = (index: number, format: string): string => {
    formats[index] = format.toLowerCase();
    return `<${index}>`;
  };
  for (let index = 0; index < args.length; index++) {
    const [first] = args[index];
    if (first?.kind !== 'string') text += first ? place(index, head[0].text.endsWith('h') ? 'h' : 'd') : '';
    else text += first.text.slice(1, -1).replace(/%(\d*[a-z])/gi, (_, format) => place(++index, format));
  }
  return text.replace(/\s|\\[nt]/g, '');
}

/** Undefined for anything else, debug prints included. */
export function parseTracePrint({ head }: Statement): TracePrint | undefined {
  const args = printedBy(head) ?? [];
  const formats: string[] = [];
  const [, pcZeros = '', pc, sigil, targetZeros = '', target, literal, valueZeros, value] =
    TRACE_LINE.exec(templateOf(head, formats) ?? '') ?? [];
  if (!args[Number(value)]) return undefined;
  return {
    kind: sigil === '$' ? 'register' : 'memory',
    pc: args[Number(pc)],
    target: args[Number(target)] ?? splice(head[0], literal),
    value: args[Number(value)],
    formats: { pc: formats[Number(pc)], target: formats[Number(target)], value: formats[Number(value)] },
    zeros: { pc: pcZeros.length, target: targetZeros.length, value: valueZeros.length },
  };
}

export function parseMemoryLoad({ head }: Statement): MemoryLoad | undefined {
  if (!/^\$readmem[hb]$/.test(head[0]?.text)) return undefined;
  const [[name], memory, ...range] = split(inside(head, 1), ',');
  const file = name?.kind === 'string' ? name.text.slice(1, -1) : undefined;
  if (!memory?.length) return undefined;
  return { file, radix: head[0].text.endsWith('h') ? 16 : 2, memory, range };
}

export function loadsHandler({ file = '' }: Pick<MemoryLoad, 'file'>): boolean {
  return /handler|ktext|kernel|exc/i.test(file.split(/[/\\]/).at(-1) as string);
}
