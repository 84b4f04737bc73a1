/** What to say when a sound program does not suit a design. */
import { type Diagnostic, InputError, type Position } from '../input/diagnostic.js';
import type { Isa, Region } from '../isa/isa.js';
import { hexAddress, MAX_SEGMENT_WORDS } from './hex.js';

/** The program needs an instruction or room that the design lacks. Another design may run it. */
export class MisfitError extends InputError {}

/** `written` is the mnemonic in the source, which differs if it is a pseudo-instruction. */
export function lacks(isa: Isa, name: string, written: string, at: Position): Diagnostic {
  const need = written === name ? `this line needs ${name}` : `with these operands ${written} expands to ${name}`;
  const remedy = `choose another --profile, or use only: ${isa.instructions.map((known) => known.name).join(' ')}`;
  return { severity: 'error', message: `${need}, which ${isa.name} lacks`, remedy, at };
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
