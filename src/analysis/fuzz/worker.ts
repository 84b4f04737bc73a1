/** The thread that `lanes.ts` starts: it answers each batch with what the search found. */
import { parentPort, workerData } from 'node:worker_threads';
import { unpack } from '../../core/model/pack.js';
import { fuzzerFor } from '../../discover/rig.js';
import type { Design } from '../../isa/design/design.js';
import type { Batch } from './lanes.js';

const fuzzer = fuzzerFor(unpack<Design>(workerData));
parentPort?.on('message', ({ seed, runs, avoid }: Batch) => parentPort?.postMessage(fuzzer.search(seed, runs, avoid)));
parentPort?.postMessage('ready');
