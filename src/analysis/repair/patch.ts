/** Makes edits in a file's bytes, whatever its encoding and line ends, and writes them as a patch. */
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { deflateSync } from 'node:zlib';
import { readBytes, realPath } from '../../core/input/access.js';
import { decodeText, utf16Order } from '../../core/input/text.js';
import type { TextEdit } from '../locate/statement.js';
import { unifiedDiff } from './diff.js';

/** One file before and after. */
export interface Draft {
  file: string;
  before: Buffer;
  after: Buffer;
}

const BASE85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';

/** How many of a line's bytes make its first characters. */
function bytesOf(line: string, start: string): number | undefined {
  const bytes = Buffer.from(line, 'latin1');
  for (const decoder of [new TextDecoder('utf-8'), new TextDecoder('gb18030')]) {
    for (let length = start.length; length <= bytes.length; length++)
      if (decoder.decode(bytes.subarray(0, length)) === start) return length;
  }
  return undefined;
}

function edited(before: Buffer, edits: readonly TextEdit[]): Buffer | undefined {
  const order = utf16Order(before);
  const inOrder = (bytes: Buffer): Buffer => (order === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes);
  const units = order ? 'utf16le' : 'latin1';
  const [raw, text] = [inOrder(before).toString(units), decodeText(before)];
  const starts = [
    order && raw[0] === '\uFEFF' ? 1 : 0,
    ...[...raw.matchAll(/\r*\n|\r/g)].map((end) => end.index + end[0].length),
  ];
  const rawOffset = (offset: number): number => {
    const lines = text.slice(0, offset).split('\n');
    const [start, head] = [starts[lines.length - 1], lines[lines.length - 1]];
    return start + (order ? head.length : (bytesOf(raw.slice(start, starts[lines.length]), head) ?? Number.NaN));
  };
  let [result, limit] = [raw, raw.length];
  for (const edit of edits.toSorted((a, b) => b.start - a.start)) {
    const [start, end] = [rawOffset(edit.start), rawOffset(edit.end)];
    const lineEnd = (/\r*\n|\r/.exec(raw.slice(start)) ?? /\r*\n|\r/.exec(raw))?.[0] ?? '\n';
    // Only a comment can be more than ASCII, and one that an edit has moved may as well go.
    const typed = edit.text.replace(/[^\0-~]/g, '').replaceAll('\n', lineEnd);
    if (!(start <= end && end <= limit)) return undefined;
    [result, limit] = [result.slice(0, start) + typed + result.slice(end), start];
  }
  return inOrder(Buffer.from(result, units));
}

/** Undefined if edits overlap. */
export function draftsOf(edits: readonly TextEdit[]): Draft[] | undefined {
  const drafts = [...new Set(edits.map(({ file }) => file))].map((file) => {
    const before = Buffer.from(readBytes(file));
    const after = edited(
      before,
      edits.filter((edit) => edit.file === file),
    );
    return after && { file, before, after };
  });
  return drafts.every((draft) => draft !== undefined) ? drafts : undefined;
}

/** git does not follow symbolic links, so a file goes by the name that it really has. */
export function nameIn(folder: string, file: string): string {
  return relative(realPath(folder), realPath(file)).split(sep).join('/');
}

function header(name: string): string {
  const quoted = (side: string): string =>
    /["\\\p{Cc}]/u.test(name) ? JSON.stringify(`${side}/${name}`) : `${side}/${name}${name.includes(' ') ? '\t' : ''}`;
  return `--- ${quoted('a')}\n+++ ${quoted('b')}\n`;
}

/** For reading: decoded, and with plain line ends. */
export function readableDiff(drafts: readonly Draft[], folder: string): string {
  return drafts
    .map(
      ({ file, before, after }) => header(nameIn(folder, file)) + unifiedDiff(decodeText(before), decodeText(after), 1),
    )
    .join('');
}

function base85(bytes: Buffer): string {
  const lines: string[] = [];
  for (let start = 0; start < bytes.length; start += 52) {
    const chunk = bytes.subarray(start, start + 52);
    const padded = Buffer.concat([chunk], 4 * Math.ceil(chunk.length / 4));
    const digit = (index: number): string =>
      BASE85[Math.floor(padded.readUInt32BE(4 * Math.floor(index / 5)) / 85 ** (4 - (index % 5))) % 85];
    lines.push(
      `${BASE85[9 + chunk.length]}${Array.from({ length: (padded.length / 4) * 5 }, (_, index) => digit(index)).join('')}\n`,
    );
  }
  return lines.join('');
}

/** git takes the names of such a patch from the top of the repository, if the folder is in one. */
function binaryPatch({ file, before, after }: Draft, folder: string): string {
  let top = realPath(folder);
  while (!existsSync(join(top, '.git')) && dirname(top) !== top) top = dirname(top);
  const name = nameIn(existsSync(join(top, '.git')) ? top : folder, file);
  const hash = (bytes: Buffer): string =>
    createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
  const names = ['a', 'b'].map((side) => JSON.stringify(`${side}/${name}`)).join(' ');
  return `diff --git ${names}\nindex ${hash(before)}..${hash(after)}\nGIT binary patch\nliteral ${after.length}\n${base85(deflateSync(after))}\n`;
}

/**
 * What `git apply` takes in `folder`. It has to be UTF-8 to stand in JSON, so it has less context where that avoids a
 * GBK comment, and is in git's binary form where nothing does.
 */
export function patchOf(drafts: readonly Draft[], folder: string): string {
  const patches = drafts.map((draft) => {
    const [before, after] = [draft.before, draft.after].map((bytes) => bytes.toString('latin1'));
    const diffs = [
      [3, 3],
      [1, 1],
      [0, 1],
    ].map(([above, below]) => Buffer.from(unifiedDiff(before, after, above, below), 'latin1'));
    const diff = utf16Order(draft.before) ? undefined : diffs.find((bytes) => isUtf8(bytes));
    return diff ? header(nameIn(folder, draft.file)) + diff.toString() : binaryPatch(draft, folder);
  });
  return patches.join('');
}
