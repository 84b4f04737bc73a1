/** Reads the test programs that a user wants scored. */
import { join } from 'node:path';
import { listFolder } from '../../core/input/access.js';
import { type Diagnostic, reject } from '../../core/input/diagnostic.js';
import { readText } from '../../core/input/text.js';
import { fuzzerFor } from '../../discover/rig.js';
import { MisfitError } from '../../isa/asm/fit.js';
import { looksLikeHex } from '../../isa/asm/hex.js';
import type { Design } from '../../isa/design/design.js';
import { MAX_STEPS } from '../../trial/fuzzer.js';
import { type Entry, readEntry } from '../../trial/stored/entry.js';

function programFiles(folder: string): string[] {
  return listFolder(folder).flatMap((item) => {
    const path = join(folder, item.name);
    if (item.isDirectory()) return programFiles(path);
    const isProgram = /\.(asm|s|hex)$/i.test(path) || (/\.txt$/i.test(path) && looksLikeHex(readText(path)));
    return isProgram ? [path] : [];
  });
}

/** The programs under `folder` that can tell right from wrong on this design, and a warning for each of the others. */
export function readPrograms(design: Design, folder: string): { entries: Entry[]; warnings: Diagnostic[] } {
  const fuzzer = fuzzerFor(design);
  const entries: Entry[] = [];
  const warnings: Diagnostic[] = [];
  const leaveOut = (file: string, reason: string, remedy?: string): void => {
    warnings.push({ severity: 'warning', message: `not scored: ${reason}`, remedy, at: { file } });
  };
  for (const file of programFiles(folder)) {
    try {
      const entry = readEntry(file, design.isa);
      const before = fuzzer.judge.work.instructions;
      fuzzer.judge.judge(entry.test, MAX_STEPS);
      if (fuzzer.judge.work.instructions > before) entries.push(entry);
      else leaveOut(file, 'it does not end, or does something unpredictable', '`cpucheck run` shows where');
    } catch (error) {
      if (!(error instanceof MisfitError)) throw error;
      leaveOut(file, error.diagnostics[0].message, error.diagnostics[0].remedy);
    }
  }
  if (entries.length > 0) return { entries, warnings };
  const [first] = warnings;
  if (first) reject(first.at, `no program can be scored; this one is ${first.message}`, first.remedy ?? 'mend it');
  return reject({ file: folder }, 'this folder holds no programs', 'put .asm, .s or .hex files in it');
}
