import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { packagePath } from '../../src/core/input/files.js';

const MAIN = packagePath('dist/cli/main.js');

/** A folder that is removed after the test file, and the built command line running in it. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'cpucheck-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const settings = (env = {}) => ({
    cwd: folder,
    env: { ...process.env, GITHUB_ACTIONS: '', GITHUB_WORKSPACE: folder, ...env },
  });
  return {
    folder,
    path: (...parts) => join(folder, ...parts),
    save(name, content) {
      const file = join(folder, name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
      return file;
    },
    run(args, env) {
      const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
        ...settings(env),
        encoding: 'utf8',
      });
      return { status, stdout, stderr, json: () => JSON.parse(stdout) };
    },
    /** For commands that are interrupted, or that do not end by themselves. */
    start(args) {
      const child = spawn(process.execPath, [MAIN, ...args], settings());
      const running = { child, stdout: '', exit: new Promise((resolve) => child.on('close', resolve)) };
      child.stdout.on('data', (chunk) => {
        running.stdout += chunk;
      });
      return running;
    },
  };
}

/** The bundled `minimal`, with the cells that `cells` gives, as in `beq: { ALUOp: 000 }`. */
export function minimalWith(cells) {
  return `format: 1\nextends: minimal\ncontrol:\n  cells:\n    ${cells}\n`;
}
