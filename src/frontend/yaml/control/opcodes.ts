/** The opcodes of a table, and their lint: against each other, and against the instruction spec. */
import { suggest } from '../../../core/input/suggest.js';
import { flattener } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import type { Column, Controller, ControlTable, Row } from '../../../isa/design/structure.js';
import { fieldOf } from '../../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../../isa/spec/isa.js';
import type { Netlist } from '../netlist.js';
import { DEFAULT_COLUMN } from './layout.js';

/** Whether it is made of parts of a word, or is held or handed in as it is. */
function isOpcode({ op, args }: Term): boolean {
  if (op === 'mux') return isOpcode(args[1]) || isOpcode(args[2]);
  return op === 'concat' ? args.every(isOpcode) : op === 'slice' || op === 'var' || op === 'read';
}

/** Notes where in the instruction word each field lies. The model must be free of loops. */
export function placeFields({ fields }: Controller, isa: Isa, netlist: Netlist): void {
  const flatten = flattener(netlist.model);
  for (const field of fields) {
    const term = netlist.attempt(() => netlist.signal(field.wire));
    const flat = term && flatten(term);
    if (flat?.op === 'slice' && flat.args[0].width === 32) field.low = flat.low;
    // A controller by itself has no word to take its inputs from, so their names must say what they are.
    const namesake = flat?.op === 'var' ? isa.fields.get(field.name.toLowerCase()) : undefined;
    if (namesake?.width === field.width) field.low = namesake.low;
    if (field.low !== undefined) field.idle = fieldOf(isa.idle, { low: field.low, width: field.width });
    if (flat && netlist.isComplete && !isOpcode(flat)) {
      const message = `${field.name} is defined outside the table, so its row would be decoded, but it is no opcode`;
      netlist.error(field.at, message, 'rename one of the two; to change a control signal, change its cells');
    }
  }
}

/** What the spec puts in `width` bits of the word from `low` up, with x for the bits of operands. */
function specPattern({ opcodeMask, mask, match }: Instruction, low: number, width: number, all: boolean): string {
  const digit = (bit: number): string => (((all ? mask : opcodeMask) >>> bit) & 1 ? String((match >>> bit) & 1) : 'x');
  return Array.from({ length: width }, (_, index) => digit(low + width - 1 - index)).join('');
}

function overlap(a: string, b: string): boolean {
  return [...a].every((digit, index) => digit === 'x' || b[index] === 'x' || digit === b[index]);
}

function checkDuplicates({ columns }: ControlTable, opcodes: Row[], netlist: Netlist): void {
  const patterns = columns.map(({ name }, index) => {
    const parts = opcodes.map(({ cells }) => cells[index].bits);
    return name === DEFAULT_COLUMN || parts.includes(undefined) ? undefined : parts.join(' ');
  });
  for (const [index, pattern] of patterns.entries()) {
    const first = pattern === undefined ? index : patterns.findIndex((other) => other && overlap(other, pattern));
    if (first === index || first < 0) continue;
    const shown = (pattern as string).replace(/( x+)+$/, '');
    const message = `${columns[index].name} and ${columns[first].name} both have the opcode ${shown}`;
    netlist.error(opcodes[0].cells[index].at, message, 'give each instruction an opcode of its own');
  }
}

export function checkOpcodes({ table, fields }: Controller, isa: Isa, netlist: Netlist): void {
  if (!table) return;
  const opcodes = table.rows.filter((row) => row.decodes);
  checkDuplicates(table, opcodes, netlist);
  for (const [index, { name, at }] of table.columns.entries()) {
    const instruction = isa.catalog.get(name);
    if (!instruction && name !== DEFAULT_COLUMN) {
      const remedy = `${suggest(name, isa.catalog.keys())} An instruction of your own goes under "instructions"`;
      netlist.error(at, `the spec has no instruction ${name}`, remedy);
    }
    for (const { label, signal, low, width, cells } of opcodes) {
      const field = fields.find((each) => each.name === signal);
      const { bits, at: cellAt } = cells[index];
      if (!instruction || bits === undefined || field?.low === undefined) continue;
      // A cell may leave out bits that the spec fixes, as long as what it does ask for always holds.
      const fixed = specPattern(instruction, field.low + low, width, true);
      if ([...bits].every((digit, bit) => digit === 'x' || digit === fixed[bit])) continue;
      const wanted = specPattern(instruction, field.low + low, width, false);
      const [has, remedy] = /[01]/.test(wanted) ? [wanted, `write ${wanted}`] : ['an operand there', 'leave it blank'];
      netlist.error(cellAt, `${label} of ${name} is ${bits}, but the spec has ${has}`, remedy);
    }
  }
}

/** What a column asks of each decoded field. */
export function opcodeOf({ rows }: ControlTable, { fields }: Controller, column: number): string[] {
  return fields.map(({ name, width }) => {
    const digits = Array<string>(width).fill('x');
    for (const row of rows.filter(({ signal }) => signal === name)) {
      digits.splice(width - row.low - row.width, row.width, ...(row.cells[column].bits as string));
    }
    return digits.join('');
  });
}

/** What the idle word has in each decoded field. */
export function idleOpcode({ fields }: Controller): string[] {
  return fields.map(({ idle = 0, width }) => idle.toString(2).padStart(width, '0'));
}

/** The column that decodes the idle word. */
export function idleColumn(table: ControlTable, controller: Controller): Column | undefined {
  const idle = idleOpcode(controller).join('');
  return table.columns.find(
    ({ name }, index) => name !== DEFAULT_COLUMN && overlap(opcodeOf(table, controller, index).join(''), idle),
  );
}
