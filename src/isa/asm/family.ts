/** Tells which instruction set a program is written for. */
import type { Snippet } from '../../core/input/diagnostic.js';
import { decode } from '../spec/encoding.js';
import type { Isa } from '../spec/isa.js';
import { loadIsa } from '../spec/load.js';
import { looksLikeHex, parseHex } from './hex.js';
import { registerNumbers } from './operands.js';

/** The largest bundled profile of each instruction set. */
const FAMILIES = ['p6-classic', 'rv32im'];

/** How many of the source's words are registers of `isa` or, in machine code, instructions. */
export function familiarity(isa: Isa, source: Snippet): number {
  if (looksLikeHex(source.text)) {
    const sample = parseHex(source, isa.text.base).words.slice(0, 1000);
    return sample.filter((word) => word !== 0 && decode(isa, word, isa.catalog.values())).length;
  }
  const registers = registerNumbers(isa);
  const words = source.text.replace(/(#|\/\/).*/g, '').match(/[$\w]+/g) ?? [];
  return words.filter((word) => registers.has(word)).length;
}

/** The first family, unless another knows more of the source. */
export function familyOf(source: Snippet): Isa {
  const scored = FAMILIES.map((name) => loadIsa(name)).map((isa) => ({ isa, score: familiarity(isa, source) }));
  return scored.reduce((best, other) => (other.score > best.score ? other : best)).isa;
}
