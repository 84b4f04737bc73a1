import { dirname, isAbsolute, join } from 'node:path';

/** With forward slashes, which every system takes. */
export function portable(path: string): string {
  return path.replaceAll('\\', '/');
}

/** A path that `file` names, which is relative to that file and may have been typed on Windows. */
export function pathBeside(file: string, path: string): string {
  return isAbsolute(path) ? path : join(dirname(file), portable(path));
}
