/** Machine code as text: what `$readmemh` reads, and Logisim's `v2.0 raw` images. */
import { type Position, reject, type Snippet } from '../../core/input/diagnostic.js';
import { foldWidth } from '../../core/input/text.js';

/** No segment of a program is longer, whatever the size of the memory. */
export const MAX_SEGMENT_WORDS = 1 << 20;

const RAW_HEADER = /^\s*v2\.0\s+raw\b/i;
const RAW_COLUMNS = 8;
const PIECE = /\/\*[\s\S]*?(?:\*\/|$)|(?:\/\/|#).*|([^\s,;#/]+|\/)/g;

export function hexWord(word: number): string {
  return (word >>> 0).toString(16).padStart(8, '0');
}

export function hexAddress(address: number): string {
  return `0x${(address >>> 0).toString(16)}`;
}

export function formatHex(words: ArrayLike<number>): string {
  return Array.from(words, (word) => `${hexWord(word)}\n`).join('');
}

export function formatRaw(words: ArrayLike<number>): string {
  const cells = Array.from(words, (word, i) => {
    const endsRow = (i + 1) % RAW_COLUMNS === 0 || i === words.length - 1;
    return hexWord(word) + (endsRow ? '\n' : ' ');
  });
  return `v2.0 raw\n${cells.join('')}`;
}

/** Whether text of unknown kind starts as machine code does. No line of assembly does. */
export function looksLikeHex(text: string): boolean {
  const plain = foldWidth(text);
  if (RAW_HEADER.test(plain)) return true;
  for (const [, piece] of plain.matchAll(PIECE)) if (piece) return /^(@|\d|[\da-f]{8}$)/i.test(piece);
  return false;
}

export interface HexImage {
  words: number[];
  /** Where word `index` was written. */
  placeOf(index: number): Position;
}

function parseWord(piece: string, at: () => Position): number {
  const digits = piece.replace(/^0x/i, '').replaceAll('_', '');
  if (/^[\da-f]{1,8}$/i.test(digits)) return Number.parseInt(digits, 16);
  if (/^[01]{32}$/.test(digits)) return Number.parseInt(digits, 2);
  const remedy = 'write each word as up to 8 hexadecimal digits; name a file of assembly *.asm';
  return reject(at(), `"${piece.slice(0, 40)}" is not a word of machine code`, remedy);
}

/**
 * An `@address` counts words, as in `$readmemh`. Memories indexed by the whole PC start at word `base / 4`, so in a
 * file whose first word has an address at least that high, addresses count from there.
 */
export function parseHex(source: Snippet, base: number): HexImage {
  const text = foldWidth(source.text).replace(RAW_HEADER, (header) => ' '.repeat(header.length));
  const words: number[] = [];
  const offsets: number[] = [];
  let next = 0;
  let origin = 0;
  for (const { 1: piece, index } of text.matchAll(PIECE)) {
    if (!piece) continue;
    const at = (): Position => source.locate(index);
    if (piece.startsWith('@')) {
      const address = parseWord(piece.slice(1), at);
      if (words.length === 0) origin = address >= base / 4 ? base / 4 : 0;
      next = address - origin;
      if (next < 0) reject(at(), `${piece} lies before the start of the program`, 'put the lowest address first');
      continue;
    }
    const [, count = '1', value] = /^(?:(\d+)\*)?(.*)$/.exec(piece) as RegExpExecArray;
    const word = parseWord(value, at);
    const end = next + Number(count);
    if (end > MAX_SEGMENT_WORDS) {
      reject(at(), `the image has more than ${MAX_SEGMENT_WORDS} words`, 'addresses count words, not bytes');
    }
    if (end - next > 1 && next < words.length)
      reject(at(), 'this run overlaps earlier words', 'put addresses in order');
    for (; words.length < end; offsets.push(index)) words.push(0);
    words.fill(word, next, end);
    offsets.fill(index, next, end);
    next = end;
  }
  return { words, placeOf: (index) => source.locate(offsets[index]) };
}
