import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const POLL_MILLISECONDS = 200;
const SOURCE = /\.(s?vh?|h|circ|ya?ml)$/i;
const MAX_DEPTH = 4;

function stampsOf(path: string, depth: number): string[] {
  try {
    const stats = statSync(path);
    if (!stats.isDirectory()) return [`${path} ${stats.size} ${stats.mtimeMs}`];
    return readdirSync(path, { withFileTypes: true }).flatMap((entry) => {
      const isFolder = entry.isDirectory() && depth < MAX_DEPTH && !/^(\.|node_modules$)/.test(entry.name);
      return isFolder || SOURCE.test(entry.name) ? stampsOf(join(path, entry.name), depth + 1) : [];
    });
  } catch {
    return [];
  }
}

/**
 * Files, and the sources in folders, as they were when first added. They are polled, which also works for editors that
 * save by renaming and for folders shared with a virtual machine.
 */
export class Watched {
  private readonly stamps = new Map<string, string>();

  add(paths: readonly string[]): void {
    for (const path of paths) if (!this.stamps.has(path)) this.stamps.set(path, stampsOf(path, 0).join());
  }

  /** Resolves once something has changed and the saving seems over, or on abort. */
  async changed(signal: AbortSignal): Promise<void> {
    const now = (): string => [...this.stamps.keys()].map((path) => stampsOf(path, 0).join()).join('\n');
    for (let previous = ''; !signal.aborted; ) {
      await setTimeout(POLL_MILLISECONDS);
      const current = now();
      if (current === previous && current !== [...this.stamps.values()].join('\n')) return;
      previous = current;
    }
  }
}
