/** The thread that `lanes.ts` starts: it answers each batch with what the search found. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Design } from '../design/design.js';
import { unpack } from '../model/pack.js';
import type { Batch } from './lanes.js';
import { fuzzerFor } from './rig.js';

const fuzzer = fuzzerFor(unpack<Design>(workerData));
parentPort?.on('message', ({ seed, runs, avoid }: Batch) => parentPort?.postMessage(fuzzer.search(seed, runs, avoid)));
parentPort?.postMessage('ready');
