/** Drafts an adapter from what can be found in a Verilog design. */
import { stringify } from 'yaml';
import { importNetlist } from '../../frontend/verilog/import.js';
import { readHierarchy } from '../../frontend/verilog/source/hierarchy.js';
import type { LoadOptions } from '../../isa/design/design.js';
import type { Progress } from '../search/search.js';
import { followsCourse } from './connect.js';
import { searchNetlist } from './outsider.js';

const MAX_LISTED = 12;

/** A line for `key`, or a commented one that lists what it could be. */
function entry(key: string, value: string | undefined, meaning: string, choices: string[] = []): string {
  const line = value === undefined ? `# ${key}:` : `${key}: ${stringify(value).trim()}`;
  const hint = value === undefined && choices.length > 0 ? `; one of ${choices.slice(0, MAX_LISTED).join(', ')}` : '';
  return `${line.padEnd(32)} # ${meaning}${hint}`;
}

/** The text of an `adapter.yaml`, or undefined for a design that follows a convention of the course and needs none. */
export async function draftAdapter(path: string, options: LoadOptions = {}): Promise<string | undefined> {
  const hierarchy = readHierarchy(path, options.top, options.define);
  const netlist = await importNetlist(hierarchy);
  if (followsCourse(netlist, hierarchy)) return undefined;
  const search = searchNetlist(netlist, hierarchy, options);
  const found: Progress = 'progress' in search ? search.progress : search.names;
  const isArray = (name?: string): boolean => netlist.arrays.some((array) => array.name === name && array.width === 32);
  const [rom, ram] = [found.rom, found.ram].map((name) => (isArray(name) ? name : undefined));
  const layout = { ...found, rom, ram, clock: netlist.clock };
  const arrays = netlist.arrays.filter(({ width }) => width === 32).map(({ name }) => name);
  const lines = [
    '# Where cpucheck finds the parts of this CPU. Check each line, and fill in those that it could not find.',
    'format: 1',
    entry('top', hierarchy.top.name, 'the module that holds the CPU and its memories'),
    entry('clock', layout.clock, 'the clock input', netlist.inputs),
    entry('reset', layout.reset, 'the reset input, with ~ in front if it is active low', netlist.inputs),
    entry('rom', layout.rom, 'the array that holds the program', arrays),
    entry('ram', layout.ram, 'the array that holds the data', arrays),
    entry('registers', layout.registers, 'the array of the 32 registers', arrays),
    entry('pc', layout.pc, 'the fetch address; needed only if program and data share an array'),
    entry('profile', options.profile, 'harris, rv32i, p4 to p7 or a spec file; found by probing if left out'),
    entry('instructions', undefined, 'instructions beyond the profile, as in "lui jal"'),
    '',
    '# Where no array holds the registers or the data, name the signals that write them:',
    '# registerWrite: { enable: regwrite, index: writereg, value: result }',
    '# memoryWrite: { enable: memwrite, address: dataadr, value: writedata }',
  ];
  return `${lines.join('\n')}\n`;
}
