import { extname } from 'node:path';
import { type Diagnostic, fileSnippet, reject, type Snippet } from '../../core/input/diagnostic.js';
import { readText } from '../../core/input/text.js';
import type { Program } from '../../core/model/execution.js';
import { decode } from '../spec/encoding.js';
import { handlerIndex, type Isa } from '../spec/isa.js';
import { assemble } from './assemble.js';
import { capacityOf, lacks, MisfitError, overflows, type Use } from './fit.js';
import { type HexImage, looksLikeHex, parseHex } from './hex.js';

/** Zeros that pad an image are no part of the program, but the last jump keeps its delay slot. */
function withoutPadding(words: number[]): number[] {
  return words.slice(0, words.findLastIndex((word) => word !== 0) + 2);
}

/** The ROM's contents from the reset address on: the program, zeros, and the handler if there is one. */
export function romImage(isa: Isa, { words, handler = [] }: Program): number[] {
  const start = handler.length > 0 ? (handlerIndex(isa) ?? 0) : 0;
  const length = Math.max(words.length, start + handler.length);
  return Array.from({ length }, (_, i) => handler[i - start] ?? words[i] ?? 0);
}

/** The reverse of `romImage`. A program that runs on through the handler's address stays in one piece. */
function splitImage(isa: Isa, words: number[]): Program {
  const start = handlerIndex(isa);
  if (start === undefined || words.length <= start || !words[start] || words[start - 1] || words[start - 2])
    return { words };
  return { words: withoutPadding(words.slice(0, start)), handler: words.slice(start) };
}

function missingInstructions(isa: Isa, { words, placeOf }: HexImage): Diagnostic[] {
  // Where there are exceptions, a word that the CPU lacks has a meaning: it raises one.
  if (isa.handler !== undefined) return [];
  const missing = new Map<string, Use>();
  for (const [index, word] of words.entries()) {
    const name = decode(isa, word) ? undefined : decode(isa, word, isa.catalog.values())?.name;
    if (name && !missing.has(name)) missing.set(name, { written: name.toLowerCase(), at: placeOf(index) });
  }
  return lacks(isa, missing);
}

function loadImage(isa: Isa, source: Snippet): Program {
  const image = parseHex(source, isa.text.base);
  const room = capacityOf(isa.text);
  const last = image.words.findLastIndex((word) => word !== 0);
  const misfits = missingInstructions(isa, image);
  if (last >= room) misfits.push(overflows(isa, 'text', isa.text.base + 4 * last, image.placeOf(room)));
  if (misfits.length > 0) throw new MisfitError(misfits);
  return splitImage(isa, image.words.slice(0, room));
}

/** Reads assembly, hex text or a `v2.0 raw` image, whichever the source holds. */
export function parseProgram(isa: Isa, source: Snippet): Program {
  const start = source.locate(0);
  const isHex = extname(start.file).toLowerCase() === '.hex' || looksLikeHex(source.text);
  const program = isHex ? loadImage(isa, source) : assemble(isa, source);
  if (program.words.length === 0 && !program.handler) {
    reject(start, 'this file holds no instructions', 'check that this is the file you meant');
  }
  return program;
}

export function loadProgram(isa: Isa, file: string): Program {
  return parseProgram(isa, fileSnippet(file, readText(file)));
}
