/** A control table as a circuit: an AND array that decodes its opcode rows, and one wire for every other cell. */
import { elaborateTo } from '../../../core/expression/elaborate.js';
import { parseExpression } from '../../../core/expression/parser.js';
import { bits } from '../../../core/expression/value.js';
import { type Position, reject, type Snippet } from '../../../core/input/diagnostic.js';
import { all, any, concat, constant, firstOf, not, slice, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Cell, Column, ControlTable, Form, Port, Row } from '../../../isa/design/structure.js';
import type { Block } from '../context.js';
import { fitsPattern, patternValue } from '../multiplexer.js';
import { named, sameName } from '../names.js';
import { digitsOf, isDontCare, readBits } from './cells.js';
import { DEFAULT_COLUMN, findSignal, mostCommon, type Sheet, type SheetRow } from './layout.js';

/** A signal's declared width wins over what its cells suggest. */
function widthOf(row: SheetRow, declared: Port[]): number {
  const texts = [...row.cells.values()].map(({ text }) => text).filter((text) => !isDontCare(text));
  const lengths = texts.flatMap((text) => digitsOf(text)?.length ?? []);
  return row.range?.width ?? named(declared, row.name)?.width ?? mostCommon(lengths) ?? 1;
}

function addCell(source: Snippet, row: Row, instruction: string, block: Block): Cell {
  const { netlist, prefix } = block;
  const { width, decodes } = row;
  const what = `${row.label} under ${instruction}`;
  const at = source.locate(0);
  const cell: Cell = { text: source.text, at };
  const isValid = netlist.succeeds(() => {
    cell.bits = readBits(source, width, what, decodes);
  });
  if (decodes) return cell;
  const wire = `${prefix}${row.label}@${instruction}`;
  if (cell.bits?.includes('x')) cell.unknown = `x:${wire}`;
  const free = cell.unknown ? netlist.input(cell.unknown, { width, kind: 'unknown', at }) : constant(width, 0);
  const build = (): Term => {
    if (cell.bits) return patternValue(cell.bits, () => free);
    return isValid ? elaborateTo(parseExpression(source), netlist.scope(prefix), width, what) : free;
  };
  netlist.define(wire, { at, width, role: 'internal', build });
  block.formWires.add(wire);
  return { ...cell, wire };
}

function addRow(sheet: Sheet, source: SheetRow, declared: Port[], block: Block): Row {
  const { at, range } = source;
  const field = findSignal(block, source.name);
  if (block.netlist.memories.has(block.prefix + field)) reject(at, `${field} is a memory`, 'rename this row');
  const siblings = sheet.rows.filter(({ name }) => sameName(name, source.name));
  const signal = field ?? named(declared, source.name)?.name ?? siblings[0].name;
  const low = range?.low ?? 0;
  const fieldWidth = field && (block.netlist.signal(block.prefix + field) as Term).width;
  const width = range?.width ?? (fieldWidth || widthOf(source, declared));
  if (fieldWidth && low + width > fieldWidth) reject(at, `${signal} has only ${bits(fieldWidth)}`, 'mend the range');
  const label = siblings.length > 1 || low > 0 ? `${signal}[${width > 1 ? `${low + width - 1}:` : ''}${low}]` : signal;
  const row: Row = { label, at, signal, low, width, decodes: field !== undefined, cells: [] };
  for (const { name } of sheet.instructions) {
    row.cells.push(addCell(source.cells.get(name) ?? { text: '', locate: () => at }, row, name, block));
  }
  return row;
}

function addDecoder(table: ControlTable, { netlist, prefix }: Block): void {
  const opcodes = table.rows.filter((row) => row.decodes);
  const others = table.columns.filter(({ name }) => name !== DEFAULT_COLUMN).map(({ line }) => variable(line, 1));
  for (const [index, { name, at, line }] of table.columns.entries()) {
    const matches = ({ signal, low, width, cells }: Row): Term =>
      fitsPattern(slice(netlist.signal(prefix + signal) as Term, low + width - 1, low), cells[index].bits ?? '');
    const build = (): Term => (name === DEFAULT_COLUMN ? not(any(others)) : all(opcodes.map(matches)));
    netlist.define(line, { at, width: 1, role: 'internal', build });
  }
}

/** `declared` holds the signals whose widths the design states apart from the table. */
export function addTable(sheet: Sheet, at: Position, declared: Port[], block: Block): ControlTable {
  const { netlist, prefix } = block;
  const columns = sheet.instructions.map((each): Column => ({ ...each, line: `${prefix}is.${each.name}` }));
  const rows = sheet.rows.flatMap((row) => netlist.attempt(() => addRow(sheet, row, declared, block)) ?? []);
  const table = { at, columns, rows };
  if (!sheet.rows.some(({ name }) => findSignal(block, name))) {
    const remedy = 'give it a row of opcodes, and define that row\'s name under signals, as in "Op: Instr[31:26]"';
    netlist.error(at, 'no row of this table names a signal to decode', remedy);
  }
  addDecoder(table, block);
  return table;
}

/** The rows that hold a signal, the highest bits first. */
function rowsOf(table: ControlTable, signal: string): Row[] {
  return table.rows.filter((row) => row.signal === signal).sort((a, b) => b.low - a.low);
}

/** The signals that a table puts out. */
export function tableSignals(table: ControlTable, { netlist, prefix }: Block): Port[] {
  const names = new Set(table.rows.filter((row) => !row.decodes).map((row) => row.signal));
  return [...names].map((name) => {
    const rows = rowsOf(table, name);
    const gap = rows.find(
      (row, index) => row.low !== (rows[index + 1] ? rows[index + 1].low + rows[index + 1].width : 0),
    );
    if (gap)
      netlist.error(gap.at, `the rows of ${name} skip or repeat a bit below ${gap.label}`, 'give each bit one row');
    return { name, wire: prefix + name, width: rows.reduce((sum, row) => sum + row.width, 0), at: rows[0].at };
  });
}

/** The OR array. Without a `default` column, an opcode that no column has sets every signal to 0. */
export function tableForm(table: ControlTable, signals: Port[]): Form {
  const form: Form = { name: 'table', at: table.at, values: new Map(), sources: [] };
  for (const { name: signal, width } of signals) {
    const rows = rowsOf(table, signal);
    if (rows.length === 0) continue;
    const cases = table.columns.map(({ line }, index) => {
      const when = variable(line, 1);
      for (const row of rows)
        form.sources.push({ signal, low: row.low, width: row.width, when, at: row.cells[index].at });
      return [when, concat(...rows.map((row) => variable(row.cells[index].wire as string, row.width)))] as const;
    });
    form.values.set(signal, firstOf(cases, constant(width, 0)));
  }
  return form;
}

/** The bits of a signal that the table leaves open for the current instruction, each free, and the others 0. */
export function dontCares(table: ControlTable, { name, width }: Port): Term {
  const rows = rowsOf(table, name);
  const open = ({ bits: pattern, unknown }: Cell, row: Row): Term =>
    patternValue(pattern?.replaceAll('1', '0') ?? '0'.repeat(row.width), () => variable(unknown as string, row.width));
  const cases = table.columns.map(({ line }, index) => {
    return [variable(line, 1), concat(...rows.map((row) => open(row.cells[index], row)))] as const;
  });
  return firstOf(cases, constant(width, 0));
}
