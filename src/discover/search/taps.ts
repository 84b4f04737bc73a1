/** A course may copy a board's input into one register in every cycle, for programs to poll. */
import { flattener } from '../../core/model/frame.js';
import { copyModel, type Memory } from '../../core/model/model.js';
import { variablesOf } from '../../core/model/walk.js';
import type { Storage } from '../memories.js';
import type { Board } from './board.js';

const MOST_TAPS = 4;

/** The board without such writes to `file`. Probes may then use those registers, though programs must not. */
export function withoutTaps(board: Board, file: Storage): Board {
  const memory = board.model.memories.get(file.name) as Memory;
  const flatten = flattener(board.model);
  const taps = memory.writes.flatMap((write) => {
    if (write.kind !== 'word' || flatten(write.address).op !== 'const') return [];
    const sources = variablesOf([flatten(write.value)]);
    const isInput = sources.length > 0 && sources.every(({ name }) => board.model.inputs.get(name)?.kind === 'port');
    return isInput && flatten(write.address).value !== 0n ? write : [];
  });
  if (taps.length === 0 || taps.length > MOST_TAPS) return board;
  const model = copyModel(board.model);
  model.memories.set(file.name, {
    ...memory,
    writes: memory.writes.filter((write) => !taps.some((tap) => tap === write)),
  });
  return { ...board, model, tapped: taps.map(({ address }) => Number(flatten(address).value)) };
}
