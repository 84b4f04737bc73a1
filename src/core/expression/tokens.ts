import { type Position, reject, type Snippet } from '../input/diagnostic.js';
import type { Literal } from './syntax.js';

export const MAX_WIDTH = 4096;

export interface Token {
  kind: 'number' | 'name' | 'symbol' | 'end';
  text: string;
  at: Position;
}

const TOKEN =
  /(\s+|\/\/.*)|(\d+ ?'[a-z] ?\w+|\d\w*)|([$a-z_]\w*(?:\.\w+)*)|(>>>|<<<|===|!==|[<>=!]=|<<|>>|&&|\|\||~\^|\^~|~&|~\||\+:|[-+*/%&|^~!<>?:=(){}[\],;])/iy;

export function tokenize(source: Snippet): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < source.text.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(source.text);
    if (!match) {
      const code = source.text.codePointAt(offset) as number;
      const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
      const remedy = code > 127 ? 'retype it with an English keyboard layout' : 'remove it';
      reject(source.locate(offset), `unexpected character "${String.fromCodePoint(code)}" (${name})`, remedy);
    }
    if (match[1]) continue;
    tokens.push({
      kind: match[2] ? 'number' : match[3] ? 'name' : 'symbol',
      text: match[0],
      at: source.locate(offset),
    });
  }
  tokens.push({ kind: 'end', text: '', at: source.locate(source.text.trimEnd().length) });
  return tokens;
}

const RADIXES: Record<string, { digits: RegExp; prefix: string; full: string }> = {
  b: { digits: /^[01x]+$/, prefix: '0b', full: '1' },
  o: { digits: /^[0-7x]+$/, prefix: '0o', full: '7' },
  d: { digits: /^\d+$/, prefix: '', full: '' },
  h: { digits: /^[\da-fx]+$/, prefix: '0x', full: 'f' },
};

export function parseLiteral({ text, at }: Token): Literal {
  const plain = text.replace(/[_ ]/g, '').toLowerCase();
  if (/^(\d+|0x[\da-f]+|0b[01]+)$/.test(plain)) return { value: BigInt(plain), unknown: 0n };
  const [, size, letter, digits] = /^(\d+)'([bodh])(.+)$/.exec(plain) ?? [];
  const radix = RADIXES[letter];
  if (!radix?.digits.test(digits))
    reject(at, `"${text}" is not a number`, "write it like 12, 0x1f, 4'b10x1 or 32'hffff");
  const width = Number(size);
  if (width < 1 || width > MAX_WIDTH) reject(at, `"${text}" has ${size} bits`, `use from 1 to ${MAX_WIDTH}`);
  const value = BigInt(radix.prefix + digits.replaceAll('x', '0'));
  if (value >> BigInt(width)) reject(at, `"${text}" does not fit in ${width} bits`, 'drop a digit or raise the width');
  // As in Verilog, a leading x fills the bits above it.
  const padded = digits[0] === 'x' ? digits.padStart(width, 'x') : digits;
  const mask = BigInt(radix.prefix + padded.replace(/[^x]/g, '0').replaceAll('x', radix.full));
  return { width, value, unknown: BigInt.asUintN(width, mask) };
}
