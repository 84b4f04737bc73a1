/** How words of data memory are numbered, in the golden model and in proofs alike. */
import { resize, sub } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import type { Isa } from './isa.js';

export function addressBits(count: number): number {
  return Math.max(1, Math.ceil(Math.log2(count)));
}

export function dataIndexWidth({ data }: Isa): number {
  return addressBits(data.words);
}

/** Addresses past the end wrap, as they do in a CPU that drops the high bits. */
export function dataIndex(isa: Isa, wordAddress: Term): Term {
  return resize(sub(wordAddress, isa.data.base >>> 2), dataIndexWidth(isa));
}
