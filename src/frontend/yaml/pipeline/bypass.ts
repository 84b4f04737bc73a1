/** The bypass table: a column for each selector, and a row for each class of older instruction in each stage. */
import { elaborateTo } from '../../../core/expression/elaborate.js';
import { parseExpression } from '../../../core/expression/parser.js';
import { reject, type Snippet } from '../../../core/input/diagnostic.js';
import type { YamlNode } from '../../../core/input/yaml.js';
import { firstOf, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Cell, Selector } from '../../../isa/design/pipeline.js';
import { parseDeclaration } from '../names.js';
import type { Classes } from './classes.js';
import { isBlank, readRows, takeRow } from './sheet.js';

interface Column {
  heading: Snippet;
  reads: Snippet;
  /** The value when no entry applies. */
  otherwise: Snippet;
  entries: { source: Snippet; value: Snippet }[];
}

function addSelector({ heading, reads, otherwise, entries }: Column, classes: Classes): Selector {
  const { netlist, stages } = classes;
  const { name, at } = parseDeclaration(heading);
  const place = classes.split(reads);
  if (!place) {
    const remedy = `name a stage and a field of its controller, as in ${stages[0].name}.rs`;
    reject(reads.locate(0), `"${reads.text}" does not say which register ${name} reads`, remedy);
  }
  const index = variable(`${name}.index`, 5);
  const field = (): Term => classes.signal(place.stage, place.rest, 5);
  netlist.define(index.name, { at: reads.locate(0), width: 5, role: 'internal', build: field });
  const word = (text: Snippet): Term => elaborateTo(parseExpression(text), netlist.scope(), 32, `an input of ${name}`);
  const cells = entries.map(({ source, value }): Cell => {
    const cell = { source: source.text, at: value.locate(0) };
    if (isBlank(value)) return cell;
    const wire = `${name}@${source.text}`;
    netlist.define(wire, { at: cell.at, width: 1, role: 'internal', build: () => classes.writes(source, index) });
    return { ...cell, wire };
  });
  const inputs = (): [Term, Term][] =>
    cells.flatMap(({ wire }, row) => (wire ? [[variable(wire, 1), word(entries[row].value)]] : []));
  netlist.define(name, { at, width: 32, role: 'unit', build: () => firstOf(inputs(), word(otherwise)) });
  return { name, at, stage: stages.indexOf(place.stage), index, field: place.rest.text, cells };
}

/** The first row that applies wins, so the youngest instructions come first. */
export function addBypassTable(node: YamlNode, classes: Classes): Selector[] {
  const [heading, ...rows] = readRows(node, 'the bypass table');
  const required = (label: string, what: string): Snippet[] =>
    takeRow(rows, label) ?? reject(node.at, `the bypass table has no row "${label}"`, `add one that gives ${what}`);
  const reads = required('reads', 'the register that each selector stands for, such as E.rs');
  const otherwise = required('default', 'the value of each selector when nothing is bypassed');
  return heading.slice(1).map((name, index) => {
    const column = index + 1;
    const entries = rows.map((row) => ({ source: row[0], value: row[column] }));
    return addSelector({ heading: name, reads: reads[column], otherwise: otherwise[column], entries }, classes);
  });
}
