/** The thread that `mutate.ts` starts: it answers the number of each mutant with its verdict. */
import { parentPort, workerData } from 'node:worker_threads';
import { type Packed, unpack } from '../../core/model/pack.js';
import type { Assignment } from './mutate.js';
import { Mutations } from './mutations.js';
import { tryMutant } from './trial.js';

const { design, terms } = unpack(workerData as Packed<Assignment>);
const mutations = new Mutations(design, terms.seed);
parentPort?.on('message', async (index: number) => {
  const mutant = mutations.at(index);
  parentPort?.postMessage(mutant && (await tryMutant(design, mutant, terms)));
});
