import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { fileSnippet } from '../../src/input/diagnostic.js';
import { loadIsa } from '../../src/isa/load.js';

export const P6 = loadIsa('p6-classic');

export const build = (text, isa = P6) => assemble(isa, fileSnippet('t.asm', text));

/** A function that saves a file in a folder of this test file's own, and returns its path. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cpucheck-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    const file = join(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
    return file;
  };
}
