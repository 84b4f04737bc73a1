import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the run a temporary folder and an import cache of its own, and removes both afterwards. */
export default function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'cpucheck-'));
  Object.assign(process.env, { TMPDIR: folder, TEMP: folder, CPUCHECK_CACHE: join(folder, 'cache') });
  return () => rmSync(folder, { recursive: true, force: true });
}
