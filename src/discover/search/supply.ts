/** Gives memories to a core that has only ports for them. */
import {
  and,
  bit,
  concat,
  constant,
  FALSE,
  mux,
  ne,
  not,
  read,
  repeat,
  slice,
  TRUE,
  variable,
} from '../../core/model/build.js';
import { copyModel, findLoop, type Memory } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Storage } from '../memories.js';
import { type Board, type Bus, withInputs } from './board.js';

const MOST_ADDRESS_BITS = 13;
const ENABLE = /(en|ce|enable|read)(_o)?$/i;

/** Ends the name of a port as a memory sees it that keeps the bytes of a word in the other order. */
export const SWAPPED = ' (bytes swapped)';

/** How a core stores. `lanes` has a bit for each byte. */
export interface StorePort {
  enable: Term;
  value: Term;
  lanes?: Term;
}

export function indexOf({ output, shift }: Pick<Bus, 'output' | 'shift'>): Term {
  return slice(output, Math.min(output.width, shift + MOST_ADDRESS_BITS) - 1, shift);
}

/** A late memory keeps its word while it is not enabled. No probe shows which output does that, so its name must. */
function readEnable({ outputs }: Board, { input }: Bus): Term {
  const stem = input.replace(SWAPPED, '').replace(/[a-z]*(_i)?$/i, '');
  const isEnable = ({ name, width }: Term): boolean =>
    width === 1 && stem !== '' && name.startsWith(stem) && ENABLE.test(name) && !/w/i.test(name.slice(stem.length));
  return outputs.find(isEnable) ?? TRUE;
}

/** Undefined if answering at once would close a loop. */
export function supply(board: Board, name: string, bus: Bus): { board: Board; storage: Storage } | undefined {
  const index = indexOf(bus);
  const [word, held] = [read(name, index, 32), variable(`${name} word`, 32)];
  const supplied = withInputs(board, [[bus.input, bus.isLate ? held : word]]);
  const { model } = supplied;
  model.memories.set(name, { addressWidth: index.width, width: 32, initial: [], writes: [] });
  if (bus.isLate) {
    const { reset } = board;
    const next = mux(readEnable(board, bus), word, held);
    const isBlank = reset && bus.inReset !== undefined ? variable(reset.input, 1) : FALSE;
    model.registers.set(held.name, {
      width: 32,
      initial: 0n,
      next: mux(isBlank, constant(32, bus.inReset ?? 0), next),
    });
  }
  if (findLoop(model)) return undefined;
  const storage = { name, width: 32, size: 2 ** index.width, reads: [{ address: index }] };
  const when = bus.isLate ? 'a cycle later' : 'at once';
  const note = `cpucheck supplies a memory that answers ${bus.output.name} on ${bus.input}, ${when}.`;
  return { board: { ...supplied, storages: [...board.storages, storage], notes: [...board.notes, note] }, storage };
}

export function withStores(board: Board, { name, reads }: Storage, { enable, value, lanes }: StorePort): Board {
  const model = copyModel(board.model);
  const mask = lanes && concat(...[3, 2, 1, 0].map((lane) => repeat(bit(lanes, lane), 8)));
  const write = { kind: 'word', address: reads[0].address, value, mask } as const;
  // Until reset has taken hold, a core's strobe and address are unknown, and a simulator then stores nothing.
  const stores = board.reset ? and(enable, not(variable(board.reset.input, 1))) : enable;
  const writes = [{ ...write, enable: lanes ? and(stores, ne(lanes, 0)) : stores }];
  model.memories.set(name, { ...(model.memories.get(name) as Memory), writes });
  return { ...board, model };
}
