/** A corpus entry is an assembly file whose opening comments say what it needs. A saved finding is one. */

import { fileSnippet } from '../../core/input/diagnostic.js';
import { readText } from '../../core/input/text.js';
import type { TestCase } from '../../core/model/execution.js';
import type { Finding } from '../../core/result/finding.js';
import { assemble } from '../../isa/asm/assemble.js';
import { MisfitError } from '../../isa/asm/fit.js';
import { hexAddress } from '../../isa/asm/hex.js';
import { parseProgram } from '../../isa/asm/program.js';
import type { Design } from '../../isa/design/design.js';
import { decode } from '../../isa/spec/encoding.js';
import type { Isa } from '../../isa/spec/isa.js';
import { formatHeader, type Header, parseHeader } from './header.js';
import { relocateConstants } from './relocate.js';

export interface Entry extends Pick<Header, 'profile' | 'origin'> {
  file: string;
  test: TestCase;
}

/** The header of a program that was made for `isa`. */
export function describeProgram(isa: Isa, words: number[], notes: Record<string, string | undefined>): string {
  const needs = new Set(words.flatMap((word) => decode(isa, word)?.name ?? []));
  return formatHeader({
    profile: isa.name,
    ...notes,
    needs: [...needs].sort().join(' '),
    base: hexAddress(isa.text.base),
  });
}

/** `finding` must have a program. */
export function formatEntry({ program, message, stimulus }: Finding, design: Design): string {
  if (!program) throw new TypeError('only a finding with a program can be a corpus entry');
  const words = [...program.words, ...(program.handler ?? [])].map((word) => Number.parseInt(word, 16));
  const json = JSON.stringify(stimulus ?? {});
  const notes = { origin: `found in ${design.name}`, finding: message, stimulus: json === '{}' ? undefined : json };
  return `${describeProgram(design.isa, words, notes)}\n${program.asm.trimEnd()}\n`;
}

/**
 * Reads an entry, or any other program file, for the reset address of `isa`. Throws a `MisfitError` if `isa` lacks an
 * instruction or the room. The program may still be unpredictable under `isa`, as after a change of delay slot.
 */
export function readEntry(file: string, isa: Isa): Entry {
  const source = fileSnippet(file, readText(file));
  const { profile, origin, needs, base, stimulus } = parseHeader(source);
  const has = new Set(isa.instructions.map(({ name }) => name.toLowerCase()));
  const missing = needs.filter((name) => !has.has(name.toLowerCase()));
  if (missing.length > 0) {
    const message = `this program needs ${missing.join(', ')}, which ${isa.name} lacks`;
    const remedy = profile ? `it was written for --profile ${profile}` : 'choose another --profile';
    throw new MisfitError([{ severity: 'error', message, remedy, at: source.locate(0) }]);
  }
  if (base === undefined || base === isa.text.base) {
    return { file, profile, origin, test: { program: parseProgram(isa, source), stimulus } };
  }
  const moved = assemble(isa, source, base);
  const program = { ...moved, words: relocateConstants(isa, Array.from(moved.words), base) };
  return { file, profile, origin, test: { program, stimulus } };
}
