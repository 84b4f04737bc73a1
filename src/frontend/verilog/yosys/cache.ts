/** Yosys's answers, by the hash of its input. The cache only ever saves time: any trouble with it is a miss. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { writeAtomically } from '../../../core/input/files.js';

const MAX_ENTRIES = 1000;

function cacheFolder(): string {
  const { CPUCHECK_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
  return join(CPUCHECK_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || usual, 'cpucheck'), 'yosys');
}

function fileFor(input: string): string {
  return join(cacheFolder(), `${createHash('sha256').update(input).digest('hex')}.gz`);
}

/** gzip's checksum exposes a damaged entry. */
export function recall<T>(input: string): T | undefined {
  try {
    return JSON.parse(gunzipSync(readFileSync(fileFor(input))).toString());
  } catch {
    return undefined;
  }
}

export function remember(input: string, answer: unknown): void {
  try {
    writeAtomically(fileFor(input), gzipSync(JSON.stringify(answer), { level: 1 }));
    const files = readdirSync(cacheFolder()).map((name) => join(cacheFolder(), name));
    if (files.length <= MAX_ENTRIES) return;
    const aged = files.map((file) => ({ file, time: statSync(file).mtimeMs })).sort((a, b) => b.time - a.time);
    for (const { file } of aged.slice(MAX_ENTRIES / 2)) rmSync(file);
  } catch {
    // The next import takes a second longer.
  }
}
