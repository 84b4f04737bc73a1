/** The stall table: a row for each class that may wait in the first stage, and a column for each thing to wait for. */
import { elaborateCondition } from '../../../core/expression/elaborate.js';
import { parseExpression } from '../../../core/expression/parser.js';
import { reject, type Snippet } from '../../../core/input/diagnostic.js';
import type { YamlNode } from '../../../core/input/yaml.js';
import { and, any, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Cell, StallTable } from '../../../isa/design/pipeline.js';
import { matches, parseDeclaration } from '../names.js';
import type { Classes } from './classes.js';
import { isBlank, readRows, takeRow } from './sheet.js';

/** The columns before the cells: the class, the fields that it reads, and its Tuse. */
const LABELS = 3;
/** 暂停 is "pause". */
const STALL = /^(stall|s|1|暂停)$/i;

interface Row {
  waiting: Snippet;
  reads: Snippet[];
  tuse?: number;
}

function readTime(cell: Snippet | undefined): number | undefined {
  if (!cell || isBlank(cell)) return undefined;
  if (!/^\d$/.test(cell.text))
    reject(cell.locate(0), `"${cell.text}" is no number of cycles`, 'write a digit or a dot');
  return Number(cell.text);
}

/** A column that is no class with a destination, such as `MDU.Busy`, makes the row wait whatever it reads. */
function applies({ waiting, reads }: Row, source: Snippet, classes: Classes): Term {
  const [first] = classes.stages;
  const hazard = classes.isWriter(source)
    ? any(reads.map((field) => classes.writes(source, classes.signal(first, field, 5))))
    : elaborateCondition(parseExpression(source), classes.netlist.scope());
  return and(classes.signal(first, waiting, 1), hazard);
}

function addCell(signal: string, row: Row, source: Snippet, text: Snippet, classes: Classes): Cell {
  const cell = { source: source.text, at: text.locate(0) };
  if (isBlank(text)) return cell;
  if (!STALL.test(text.text)) reject(cell.at, `"${text.text}" is no cell of a stall table`, 'write "stall" or a dot');
  const wire = `${signal}@${[row.waiting, ...row.reads].map((part) => part.text).join('.')}:${source.text}`;
  const build = (): Term => applies(row, source, classes);
  classes.netlist.define(wire, { at: cell.at, width: 1, role: 'internal', build });
  return { ...cell, wire };
}

function warnOfMismatch({ waiting, tuse }: Row, cell: Cell, tnew: number | undefined, { netlist }: Classes): void {
  if (tuse === undefined || tnew === undefined || tuse < tnew === (cell.wire !== undefined)) return;
  const [verb, remedy] = cell.wire ? ['stalls', 'a dot'] : ['does not stall', '"stall"'];
  const message = `${waiting.text} ${verb} for ${cell.source}, though its Tuse is ${tuse} and that Tnew is ${tnew}`;
  netlist.warn(cell.at, message, `write ${remedy} here, or mend the numbers`);
}

/** The table's corner names the signal that it drives. */
export function addStallTable(node: YamlNode, classes: Classes): StallTable {
  const [heading, ...body] = readRows(node, 'the stall table');
  const { name: signal, at } = parseDeclaration(heading[0]);
  if (heading.length <= LABELS || !/^tuse$/i.test(heading[LABELS - 1].text)) {
    reject(at, 'the stall table lacks its headings', 'start it with a row such as "Stall reads Tuse E.load M.load"');
  }
  const tnews = takeRow(body, 'Tnew')?.slice(LABELS);
  const rows = body.map(([waiting, fields, tuse, ...texts]) => {
    const row = { waiting, reads: isBlank(fields) ? [] : matches(fields, /[^/\s]+/g), tuse: readTime(tuse) };
    const cells = texts.map((text, column) => addCell(signal, row, heading[LABELS + column], text, classes));
    for (const [column, cell] of cells.entries()) warnOfMismatch(row, cell, readTime(tnews?.[column]), classes);
    return { waiting: waiting.text, reads: row.reads.map(({ text }) => text), cells };
  });
  const entries = rows.flatMap(({ cells }) => cells.flatMap(({ wire }) => (wire ? variable(wire, 1) : [])));
  classes.netlist.define(signal, { at, width: 1, role: 'control', build: () => any(entries) });
  return { signal, rows };
}
