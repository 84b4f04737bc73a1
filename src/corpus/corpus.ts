import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MisfitError } from '../asm/fit.js';
import type { Design } from '../design/design.js';
import { reject } from '../input/diagnostic.js';
import { packagePath } from '../input/files.js';
import { type Entry, readEntry } from './entry.js';

const ASSEMBLY = /\.(asm|s)$/i;

export interface Corpus {
  entries: Entry[];
  /** The files that need an instruction or room that the design lacks. */
  skipped: string[];
}

function assemblyFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((item) => {
      const path = join(folder, item.name);
      return item.isDirectory() ? assemblyFiles(path) : ASSEMBLY.test(item.name) ? path : [];
    });
}

function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  try {
    return assemblyFiles(folder);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return reject({ file: folder }, `cannot list this corpus (${code})`, 'name a folder of .asm files');
  }
}

/** The entries in `folders`, then those that ship with cpucheck, that suit the design. A folder may be absent. */
export function corpusFor({ isa }: Pick<Design, 'isa'>, folders: string[] = []): Corpus {
  const files = new Map([...folders, packagePath('corpus')].flatMap(filesIn).map((file) => [resolve(file), file]));
  const corpus: Corpus = { entries: [], skipped: [] };
  for (const file of files.values()) {
    try {
      corpus.entries.push(readEntry(file, isa));
    } catch (error) {
      if (!(error instanceof MisfitError)) throw error;
      corpus.skipped.push(file);
    }
  }
  return corpus;
}
