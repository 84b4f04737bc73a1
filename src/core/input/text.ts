import { readBytes } from './access.js';
import { type Position, reject } from './diagnostic.js';

export function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, mostly-ASCII text still shows its byte order: every other byte is zero.
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 4096);
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.max(...zeros) * 5 <= sample.length || Math.min(...zeros) * 4 > Math.max(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decodeBytes(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  for (const encoding of ['utf-8', 'gb18030']) {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      // Not this encoding: try the next.
    }
  }
  // Files that mix encodings are common, and only their comments suffer. UTF-8 never swallows an ASCII byte.
  return new TextDecoder('utf-8').decode(bytes);
}

/** Decodes UTF-8, UTF-16 or GBK, drops a byte-order mark and makes every line end `\n`. */
export function decodeText(bytes: Uint8Array): string {
  return decodeBytes(bytes)
    .replace(/^\uFEFF/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}

/** Reads a user's text file. `from` is the place that named it, if another file did. */
export function readText(file: string, from?: Position): string {
  const text = decodeText(readBytes(file, from));
  // A few zeros are what a crashed editor leaves in a comment.
  if (text.slice(0, 4096).split('\0').length > 8) {
    const remedy = 'save it as plain text in UTF-8, UTF-16 or GBK';
    reject(from ?? { file }, `${file} is not text, or is in an encoding such as UTF-32`, remedy);
  }
  return text;
}

const LOOK_ALIKES: Record<string, string> = {
  '“': '"',
  '”': '"',
  '‘': "'",
  '’': "'",
  '、': ',',
  '。': '.',
  '−': '-',
  '–': '-',
};

/** Turns full-width forms, typographic quotes and odd spaces into the ASCII that was meant. Offsets stay. */
export function foldWidth(text: string): string {
  if (!/[^\0-~]/.test(text)) return text;
  return text
    .replace(/[\uFF01-\uFF5E]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\p{Zs}\u200B\uFEFF]/gu, ' ')
    .replace(/[“”‘’、。−–]/g, (mark) => LOOK_ALIKES[mark]);
}
