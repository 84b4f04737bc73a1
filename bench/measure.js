import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { packagePath } from '../dist/core/input/files.js';

const REPORT_MEMORY = `import { writeSync } from 'node:fs';
process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

export function timed(work) {
  const start = performance.now();
  const result = work();
  return { seconds: (performance.now() - start) / 1000, result };
}

/** The quickest of several measurements, which is the one least disturbed by the rest of the machine. */
export function best(rounds, measure) {
  return Array.from({ length: rounds }, (_, round) => measure(round)).sort((a, b) => a.seconds - b.seconds)[0];
}

/** Runs a command in a new process that must exit with `status`. Imports are cached in `folder`. */
export function cpucheck(folder, args, status = 0) {
  const preload = `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`;
  const command = ['--import', preload, packagePath('dist/cli/main.js'), ...args, '--json', '--out', folder];
  const env = { ...process.env, CPUCHECK_CACHE: join(folder, 'cache') };
  const options = { cwd: packagePath(), env, encoding: 'utf8', stdio: Array(4).fill('pipe'), maxBuffer: 2 ** 28 };
  const { seconds, result } = timed(() => spawnSync(process.execPath, command, options));
  if (result.status !== status) throw new Error(`${args.join(' ')} exited with ${result.status}\n${result.stderr}`);
  return { seconds, megabytes: Number(result.output[3]) / 1024, ...JSON.parse(result.stdout) };
}
