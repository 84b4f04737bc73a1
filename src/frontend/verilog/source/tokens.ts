/** Splits Verilog into tokens that know where they stood. Comments and attributes are dropped, as simulators drop them. */
import { type Diagnostic, fileSnippet, type Position, rejectOverLimit } from '../../../core/input/diagnostic.js';

export interface Token {
  kind: 'name' | 'number' | 'string' | 'system' | 'directive' | 'symbol' | 'error';
  text: string;
  at: Position;
  /** What separates it from the token before. Only the preprocessor cares. */
  gap?: 'space' | 'line';
  /** An `error` token is reported only if its module is used, since folders hold dead files that do not compile. */
  problem?: Diagnostic;
}

const MAX_BRACKETS = 500;
const SKIPPED = /(?:\\[ \t]*\n|[^\S\n]|\/\/.*|\/\*[\s\S]*?\*\/|\(\*(?!\s*\))[^;]{0,1000}?\*\)|\uFEFF|\cZ)+/y;
const PATTERNS: [Token['kind'], RegExp][] = [
  ['name', /[a-z_][\w$]*|\\\S+/iy],
  ['number', /(?:\d[\d_]*[ \t]*)?'s?(?:d[ \t]*(?:\d[\d_]*|[xz])?|[bo][ \t]*[\dxz?_]*|h[ \t]*[\da-fxz?_]*)/iy],
  ['number', /\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+\b)?(?:[munpf]?s\b)?|'[01xz]/iy],
  ['string', /"(?:[^"\\\n]|\\.)*"/y],
  ['system', /\$[\w$]+/y],
  ['directive', /`\w+/y],
  [
    'symbol',
    /<<<=?|>>>=?|[=!]==|<<=|>>=|[-+*/%&|^<>=!]=|&&|\|\||<<|>>|\*\*|~[&|^]|\^~|[-+:]:|\+\+|--|\.\*|``|(?!\/\*|")[!-~]/y,
  ],
];

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

export function errorToken(at: Position, message: string, remedy: string): Token {
  return { kind: 'error', text: '', at, problem: { severity: 'error', message, remedy, at } };
}

/** In `s == 2'b01?a:b` the `?` comes after a full literal, so it is the operator and not a digit. */
function withoutOperator(number: string): string {
  const [, size, base, digits] = /^(\d+)\s*'s?([boh])\s*(.*)$/i.exec(number) ?? [];
  if (!digits?.includes('?')) return number;
  let missing = Number(size);
  for (const [index, digit] of [...digits].entries()) {
    if (digit === '?' && missing <= 0) return number.slice(0, index - digits.length);
    if (digit !== '_') missing -= { b: 1, o: 3, h: 4 }[base.toLowerCase()] as number;
  }
  return number;
}

/** A delay's unit means nothing here, simulators take a size of 0 as none, and Yosys cannot compare with `50e6`. */
function plainNumber(number: string): string {
  const plain = number.replace(/^0'(?=\w)|(?<=^[\d_.]+)[munpf]?s$/, (cut) => (cut === "0'" ? "'" : ''));
  return /^[\d.]+e/i.test(plain) && Number.isSafeInteger(Number(plain)) ? String(Number(plain)) : plain;
}

function scan(text: string, offset: number, at: Position): [Token, length: number] {
  for (const [kind, pattern] of PATTERNS) {
    const found = matchAt(pattern, text, offset);
    if (!found) continue;
    const spelt = kind === 'number' ? withoutOperator(found) : found;
    return [{ kind, text: kind === 'number' ? plainNumber(spelt) : spelt, at }, spelt.length];
  }
  if (text[offset] === '/') return [errorToken(at, 'this comment never ends', 'close it with */'), text.length];
  if (text[offset] === '"') return [errorToken(at, 'this string never ends', 'close it with "'), 1];
  return [errorToken(at, `"${text[offset]}" is not a Verilog character`, 'retype it in plain ASCII'), 1];
}

export function tokenize(file: string, text: string): Token[] {
  const { locate } = fileSnippet(file, text);
  const tokens: Token[] = [];
  let gap: Token['gap'] = 'line';
  let depth = 0;
  for (let offset = 0; offset < text.length; ) {
    const skipped = text[offset] === '\n' ? '\n' : matchAt(SKIPPED, text, offset);
    if (skipped) {
      gap = skipped === '\n' ? 'line' : (gap ?? 'space');
      offset += skipped.length;
      continue;
    }
    const [token, length] = scan(text, offset, locate(offset));
    depth = token.text === 'endmodule' ? 0 : depth + nesting(token);
    if (depth > MAX_BRACKETS)
      rejectOverLimit(token.at, `brackets nested over ${MAX_BRACKETS} deep`, 'check that each is closed');
    token.gap = gap;
    tokens.push(token);
    gap = undefined;
    offset += length;
  }
  return tokens;
}

/** Generated code, placed at `origin`. Parts are Verilog text, or tokens that keep their own positions. */
export function splice(origin: Token, ...parts: (string | Token[])[]): Token[] {
  const generate = (text: string): Token[] =>
    text
      .split(' ')
      .filter((word) => word !== '')
      .map((word) => ({
        kind: /^[a-z_\\]/i.test(word) ? 'name' : /^'?\d/.test(word) ? 'number' : 'symbol',
        text: word,
        at: origin.at,
      }));
  return parts.flatMap((part) => (typeof part === 'string' ? generate(part) : part));
}

/** Edits go by a token's identity, so one that stands in a second place must be a copy. */
export function copied(tokens: Token[]): Token[] {
  return tokens.map((token) => ({ ...token }));
}

const NESTING: Record<string, number> = { '(': 1, '[': 1, '{': 1, ')': -1, ']': -1, '}': -1 };

function nesting({ kind, text }: Token): number {
  return kind === 'symbol' ? (NESTING[text] ?? 0) : 0;
}

/** The index after the bracket that closes the one at `open`, or after that token if it is no bracket. */
export function afterGroup(tokens: Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    depth += nesting(tokens[index]);
    if (depth <= 0) return index + 1;
  }
  return tokens.length;
}

/** What stands between the bracket at `open` and its partner. */
export function inside(tokens: Token[], open: number): Token[] {
  return tokens.slice(open + 1, afterGroup(tokens, open) - 1);
}

/** The index of the first of `texts` outside brackets, from `start` on, or the length. */
export function seek(tokens: Token[], start: number, ...texts: string[]): number {
  let index = start;
  while (index < tokens.length && !texts.includes(tokens[index].text)) index = afterGroup(tokens, index);
  return index;
}

/** Splits at each of `separators` outside brackets. */
export function split(tokens: Token[], ...separators: string[]): Token[][] {
  const parts: Token[][] = [];
  for (let start = 0; start <= tokens.length; ) {
    const end = seek(tokens, start, ...separators);
    parts.push(tokens.slice(start, end));
    start = end + 1;
  }
  return parts;
}

export function spell(tokens: Token[]): string {
  return tokens.map(({ text }) => text).join(' ');
}

/** The opposite of `split`. */
export function separated(parts: Token[][], separator = ','): Token[] {
  return parts
    .filter((part) => part.length > 0)
    .flatMap((part, index) => splice(part[0], index > 0 ? separator : '', part));
}
