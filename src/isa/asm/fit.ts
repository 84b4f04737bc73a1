/** What to say when a sound program does not suit a design. */
import { type Diagnostic, InputError, type Position } from '../../core/input/diagnostic.js';
import type { Isa } from '../spec/isa.js';
import type { Region } from '../spec/parts.js';
import { hexAddress, MAX_SEGMENT_WORDS } from './hex.js';

/** The program needs an instruction or room that the design lacks. Another design may run it. */
export class MisfitError extends InputError {}

/** The first use of an instruction. `written` is the mnemonic in the source, which may be a pseudo-instruction. */
export interface Use {
  written: string;
  at: Position;
}

/** One error for each missing instruction, and the remedy once, after the last. */
export function lacks(isa: Isa, missing: Map<string, Use>): Diagnostic[] {
  const remedy = `choose another --profile, or use only: ${isa.instructions.map(({ name }) => name).join(' ')}`;
  return [...missing].map(([name, { written, at }], index) => {
    const need = written === name.toLowerCase() ? `this line needs ${name}` : `this ${written} expands to ${name}`;
    const message = `${need}, which ${isa.name} lacks`;
    return { severity: 'error', message, at, ...(index === missing.size - 1 && { remedy }) };
  });
}

export function capacityOf({ words }: Region): number {
  return Math.min(words, MAX_SEGMENT_WORDS);
}

/** `at` is the first thing that does not fit, and `address` that of the furthest. */
export function overflows(isa: Isa, segment: 'text' | 'data', address: number, at: Position): Diagnostic {
  const { base } = isa[segment];
  const [what, memory] = segment === 'text' ? ['program', 'ROM'] : ['data', 'data memory'];
  const range = `${hexAddress(base)} to ${hexAddress(base + 4 * capacityOf(isa[segment]) - 1)}`;
  const message =
    address < base
      ? `${hexAddress(address)} lies before the ${memory} of ${isa.name}`
      : `the ${what} needs ${Math.floor((address - base) / 4) + 1} words and does not fit the ${capacityOf(isa[segment])}-word ${memory} of ${isa.name}`;
  return { severity: 'error', message, remedy: `keep the ${what} within ${range}`, at };
}
