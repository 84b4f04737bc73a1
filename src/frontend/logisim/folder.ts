/** Which of a folder's `.circ` files stands for its design, where the others are that one's parts and tests. */
import { dirname, join, win32 } from 'node:path';
import { InputError } from '../../core/input/diagnostic.js';
import { readText } from '../../core/input/text.js';

/** A file with this share of the largest one's components is a design in its own right. One that shares parts with it may be a test of those. */
const RIVAL_SHARE = { apart: 0.5, related: 0.85 };

function textOf(file: string): string {
  try {
    return readText(file, { file });
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}

/** The one with the most components, counting its libraries', or else what all its rivals share. Undefined if that is little. */
export function mainFile(files: string[]): string | undefined {
  const scanned = new Map(
    files.map((file) => {
      const text = textOf(file);
      const libraries = [...text.matchAll(/desc="file#([^"]{1,500})"/g)].flatMap(([, path]) => {
        const near = [path.replaceAll('\\', '/'), win32.basename(path)].map((name) => join(dirname(file), name));
        return near.find((each) => files.includes(each)) ?? [];
      });
      return [file, { libraries, components: text.split('<comp ').length }];
    }),
  );
  const wholes = files.map((file) => {
    const parts = new Set([file]);
    for (const part of parts) for (const library of scanned.get(part)?.libraries ?? []) parts.add(library);
    return { file, parts, size: [...parts].reduce((sum, part) => sum + (scanned.get(part)?.components ?? 0), 0) };
  });
  wholes.sort((a, b) => b.size - a.size);
  const [largest] = wholes;
  const large = wholes.filter(({ size }) => size >= RIVAL_SHARE.apart * largest.size);
  const rivals = large.filter(({ file, parts, size }) => {
    const isTest = size < RIVAL_SHARE.related * largest.size && [...parts].some((part) => largest.parts.has(part));
    return !isTest && !large.some((other) => other.file !== file && other.parts.has(file));
  });
  return large.find(({ file }) => rivals.every(({ parts }) => parts.has(file)))?.file;
}
