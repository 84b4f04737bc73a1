import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { reject } from './diagnostic.js';

const PACKAGE_ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** A path inside the installed package, such as `specs/isa` or a worker's script under `dist`. */
export function packagePath(...parts: string[]): string {
  return join(PACKAGE_ROOT, ...parts);
}

/** Writes the whole file or leaves the old one, even if the process is killed meanwhile. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const draft = join(dirname(file), `.${randomUUID()}.tmp`);
  let drafted = false;
  try {
    mkdirSync(dirname(file), { recursive: true });
    drafted = true;
    writeFileSync(draft, content);
    renameSync(draft, file);
  } catch (error) {
    if (drafted) rmSync(draft, { force: true });
    const { code } = error as NodeJS.ErrnoException;
    reject({ file }, `cannot write this file (${code})`, 'name a folder that you can write to, with --out');
  }
}

export function packageInfo(): { version: string; description: string } {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
}

export function formatJson(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}
