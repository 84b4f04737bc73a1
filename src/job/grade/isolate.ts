import { execFile } from 'node:child_process';
import { packagePath } from '../../core/input/files.js';
import { type Grade, type Job, OUT_OF_MEMORY, unchecked } from './row.js';

/** Checks one submission in a process of its own. Undefined if `signal` ended it first. */
export function gradeInIsolation(job: Job, signal?: AbortSignal): Promise<Grade | undefined> {
  const { seconds, megabytes } = job.limits;
  const args = [`--max-old-space-size=${megabytes}`, packagePath('dist/job/grade/child.js'), JSON.stringify(job)];
  const options = { timeout: Math.ceil(seconds * 1000), killSignal: 'SIGKILL', signal, maxBuffer: 1 << 24 } as const;
  return new Promise((resolve) => {
    execFile(process.execPath, args, options, (error, stdout, stderr) => {
      // Ctrl-C reaches the child too, and sometimes first.
      if (error && (signal?.aborted || error.signal === 'SIGINT')) resolve(undefined);
      else if (stdout.endsWith(OUT_OF_MEMORY) || /heap out of memory/.test(stderr)) {
        resolve(unchecked('memory', `stopped at the memory limit of ${megabytes} MB`));
      } else if (error?.killed) resolve(unchecked('timeout', `stopped at the time limit of ${seconds} s`));
      else
        resolve(
          parseGrade(stdout) ??
            unchecked('crash', `the check ended with ${error?.signal ?? `status ${error?.code ?? 0}`}`),
        );
    });
  });
}

function parseGrade(output: string): Grade | undefined {
  try {
    return JSON.parse(output);
  } catch {
    return undefined;
  }
}
