import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { packagePath } from '../../src/core/input/files.js';

/** Copies an example to `copy`. Each edit is a file, a text and what it becomes. */
export function plant(copy, example, edits) {
  cpSync(packagePath('examples', example), copy, { recursive: true });
  for (const [name, before, after] of edits) {
    const file = join(copy, name);
    expect(readFileSync(file, 'utf8')).toContain(before);
    writeFileSync(file, readFileSync(file, 'utf8').replace(before, after));
  }
  return copy;
}
