import { spawn, spawnSync } from 'node:child_process';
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

/** Imports are cached in `folder`, and reports go there. */
function invocation(folder, args) {
  const env = { ...process.env, CPUCHECK_CACHE: join(folder, 'cache') };
  return { command: [packagePath('dist/cli/main.js'), ...args, '--out', folder], options: { cwd: packagePath(), env } };
}

/** Runs a command in a new process that must pass. */
export function cpucheck(folder, args) {
  const preload = `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`;
  const { command, options } = invocation(folder, [...args, '--json']);
  const piped = { ...options, encoding: 'utf8', stdio: Array(4).fill('pipe'), maxBuffer: 2 ** 28 };
  const { seconds, result } = timed(() => spawnSync(process.execPath, ['--import', preload, ...command], piped));
  if (result.status !== 0) throw new Error(`${args.join(' ')} exited with ${result.status}\n${result.stderr}`);
  return { seconds, megabytes: Number(result.output[3]) / 1024, ...JSON.parse(result.stdout) };
}

/** The seconds from the start of a new process until it has printed `text`. */
export function untilPrinted(folder, args, text) {
  const { command, options } = invocation(folder, args);
  const start = performance.now();
  const child = spawn(process.execPath, command, { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
  let [printed, seconds] = ['', undefined];
  child.stdout.on('data', (chunk) => {
    printed += chunk;
    if (seconds !== undefined || !printed.includes(text)) return;
    seconds = (performance.now() - start) / 1000;
    child.kill('SIGINT');
  });
  return new Promise((resolve, fail) => {
    child.on('close', () => (seconds ? resolve(seconds) : fail(new Error(`${args.join(' ')} never printed ${text}`))));
  });
}
