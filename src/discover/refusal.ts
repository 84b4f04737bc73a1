/** What the search found of a CPU and what it did not, as an error and as the draft of an adapter. */
import { stringify } from 'yaml';
import { type Diagnostic, InputError, type Position } from '../core/input/diagnostic.js';
import type { Progress } from './search/found.js';

const MAX_LISTED = 12;

export interface Outlook extends Progress {
  /** What its language calls the top, and a memory. */
  nouns: [top: 'module' | 'circuit', memory: 'array' | 'memory'];
  top: string;
  clock?: string;
  /** What the parts that were not found could be. */
  inputs: string[];
  arrays: string[];
  /** Why no adapter can help, such as an array that looks like the missing part and has the wrong size. */
  misfit?: [reason: string, remedy: string];
}

/** A key, its value if it was found, what it means, and what it could be. */
type Entry = [key: string, value: string | undefined, meaning: string, choices?: string[]];

function entriesOf({
  nouns: [unit, memory],
  top,
  clock,
  reset,
  rom,
  ram,
  registers,
  inputs,
  arrays,
}: Outlook): Entry[] {
  // A memory that cpucheck supplies has no name in the design.
  const own = (name?: string): string | undefined => arrays.find((array) => array === name);
  const free = arrays.filter((array) => ![rom, ram, registers].includes(array));
  const entries: Entry[] = [
    ['top', top, `the ${unit} that holds the CPU`],
    ['clock', clock, 'the clock input', inputs],
    ['reset', reset, 'the reset input, with ~ in front if it is active low', inputs],
    ['rom', own(rom), `the ${memory} that holds the program`, free],
    ['ram', own(ram), `the ${memory} that holds the data`, free],
    ['registers', own(registers), `the ${memory} of the 32 registers`, free],
  ];
  // No adapter can choose a circuit's clock.
  return entries.filter(([key]) => key !== 'clock' || unit === 'module');
}

/** A line for the key, or a commented one, and then what it could be. */
function lineOf([key, value, , choices = []]: Entry): [line: string, hint: string] {
  if (value !== undefined) return [`${key}: ${stringify(value).trim()}`, ''];
  return [`# ${key}:`, choices.length > 0 ? `; one of ${choices.slice(0, MAX_LISTED).join(', ')}` : ''];
}

export function adapterText(outlook: Outlook, profile?: string): string {
  const entries: Entry[] = [
    ...entriesOf(outlook),
    ['pc', outlook.pc, 'the fetch address; needed only if program and data share an array'],
    ['profile', profile, 'harris, rv32i, p4 to p7 or a spec file; found by probing if left out'],
    ['instructions', undefined, 'instructions beyond the profile, as in "lui jal"'],
  ];
  const lines = [
    '# Where cpucheck finds the parts of this CPU. Check each line, and fill in those that it could not find.',
    'format: 1',
    ...entries.map((entry) => {
      const [line, hint] = lineOf(entry);
      return `${line.padEnd(32)} # ${entry[2]}${hint}`;
    }),
    '',
    '# Where other inputs must have some value for the CPU to run:',
    '# inputs: { run: 1, mode: 2 }',
    '# Where it has only ports for its memories:',
    '# buses:',
    '#   - { address: pc, read: instr }',
    '#   - { address: dataadr, read: readdata, write: writedata, enable: memwrite, latency: 0 }',
    '# Where no array holds the registers or the data, name the signals that write them:',
    '# registerWrite: { enable: regwrite, index: writereg, value: result }',
    '# memoryWrite: { enable: memwrite, address: dataadr, value: writedata }',
  ];
  return `${lines.join('\n')}\n`;
}

/** The first thing that a CPU does and this one does not, and the adapter's keys that bear on it. */
function obstacleOf({ nouns, rom, registers, arrays, isUntimed }: Outlook): [reason: string, keys: string] {
  if (isUntimed)
    return [
      'no jump lands with a memory that answers a cycle later, and it does not run with one that answers at once',
      'buses',
    ];
  if (!rom)
    return [`after reset it does not read any ${nouns[1]}, table or port word by word`, 'reset, inputs, rom or buses'];
  const source = arrays.includes(rom) ? `from ${rom}` : 'word by word';
  if (!registers)
    return [`it fetches ${source}, but has no file of 32 registers of 32 bits`, 'registerWrite and profile'];
  return [`it fetches ${source}, but no MIPS or RV32I instruction writes ${registers}`, 'inputs, buses or profile'];
}

/** The error for a design in which nothing runs. */
export function refusalOf(outlook: Outlook, at: Position): Diagnostic {
  const { nouns, top, clock, misfit } = outlook;
  const naming = `name the CPU's ${nouns[0]} with --top`;
  if (!clock) return { severity: 'error', message: `${top} has no clock, so it is no CPU`, remedy: naming, at };
  const [obstacle, keys] = obstacleOf(outlook);
  const draft = entriesOf(outlook)
    .map(lineOf)
    .map(([line, hint]) => (line.startsWith('#') ? `${line} not found${hint}` : line));
  const adapting = `${naming}, or state ${keys} in an adapter. "cpucheck init" writes one from what was found:`;
  const [reason, remedy] = misfit ?? [obstacle, [adapting, ...draft].join('\n         ')];
  const tried = outlook.isLate ? ' in the ways that there was time to try' : '';
  return { severity: 'error', message: `${top} runs no program${tried}: ${reason}`, remedy, at };
}

/** One of its diagnostics is the `refusalOf` its `parts`. */
export class Refusal<Parts extends Outlook = Outlook> extends InputError {
  constructor(
    readonly parts: Parts,
    diagnostics: Diagnostic[],
  ) {
    super(diagnostics);
  }
}
