/** Bytes and halfwords within words of memory. */
import { bit, concat, constant, eq, mux, not, read, slice } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Dialect } from './parts.js';

export function wordAt(address: Term): Term {
  return read('MEM', slice(address, 31, 2), 32);
}

/** The byte address that a load or store of `address` reaches. */
export function byteAddress({ addressing }: Dialect, address: Term): Term {
  return addressing === 'words' ? concat(slice(address, 29, 0), constant(2, 0)) : address;
}

/** How many bytes one step of a link stands for. */
export function linkUnit({ links }: Dialect): number {
  return links === 'words' ? 4 : 1;
}

/** An address whose low bits count lanes from a word's least significant end, as the two functions below need. */
export function laneAddress({ byteOrder }: Dialect, address: Term): Term {
  return byteOrder === 'big' ? not(address) : address;
}

export function extractLane(word: Term, address: Term, bytes: number): Term {
  if (bytes === 4) return word;
  const half = mux(bit(address, 1), slice(word, 31, 16), slice(word, 15, 0));
  return bytes === 2 ? half : mux(bit(address, 0), slice(half, 15, 8), slice(half, 7, 0));
}

export function replaceLane(word: Term, address: Term, value: Term): Term {
  const { width } = value;
  if (width === 32) return value;
  const lane = slice(address, 1, width === 16 ? 1 : 0);
  const parts = Array.from({ length: 32 / width }, (_, index) =>
    mux(eq(lane, constant(lane.width, index)), value, slice(word, (index + 1) * width - 1, index * width)),
  );
  return concat(...parts.reverse());
}

/** `whole` with `part` in place of the bits from `low` up. */
export function replaceBits(whole: Term, low: number, part: Term): Term {
  const high = low + part.width;
  const above = high < whole.width ? [slice(whole, whole.width - 1, high)] : [];
  return concat(...above, part, ...(low > 0 ? [slice(whole, low - 1, 0)] : []));
}
