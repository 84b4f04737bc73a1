/**
 * A thread of the process that checks submissions. It ends the process if that takes too much memory, WebAssembly's
 * included, or outlives the grader. It needs a thread because a check can keep its own busy.
 */
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { type Limits, OUT_OF_MEMORY } from './row.js';

const POLL_MILLISECONDS = 100;
const STANDARD_OUTPUT = 1;
const { limits, parent } = workerData as { limits: Limits; parent: number };

function isOrphan(): boolean {
  try {
    // Windows keeps a dead parent's id, so ask whether it is still there.
    return process.ppid !== parent || !process.kill(parent, 0);
  } catch {
    return true;
  }
}

setInterval(() => {
  if (process.memoryUsage.rss() > limits.megabytes * 2 ** 20) writeSync(STANDARD_OUTPUT, OUT_OF_MEMORY);
  else if (!isOrphan()) return;
  process.kill(process.pid, 'SIGKILL');
}, POLL_MILLISECONDS);
