/** The `control` section: a controller in one or more forms, of which one drives the datapath. */
import { bits } from '../../../core/expression/value.js';
import { type Position, reject } from '../../../core/input/diagnostic.js';
import { asChoice, asEntries, asRecord, type YamlNode } from '../../../core/input/yaml.js';
import { xor } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Controller, ControlTable, DecodedField, Form, Port } from '../../../isa/design/structure.js';
import type { Block } from '../context.js';
import { MODULE_KEYS, readModule } from '../module.js';
import { named, parseDeclaration, readPorts } from '../names.js';
import { abandon } from '../netlist.js';
import { addCase, caseOutputs } from './case.js';
import { overrideCells } from './cells.js';
import { addEquations, readEquations } from './equations.js';
import { readSheet } from './layout.js';
import { addTable, dontCares, tableForm, tableSignals } from './table.js';

const FORM_KINDS = ['equations', 'case'] as const;

/** A form whose wires are defined but not built. */
interface Draft {
  form: Form;
  /** The signals that it drives, each where its value is written. */
  drives: { name: string; at: Position }[];
  value(signal: string): Term;
}

function draftForm(name: string, kind: 'equations' | 'case', node: YamlNode, signals: Port[], block: Block): Draft {
  const form: Form = { name, at: node.at, values: new Map(), sources: [] };
  if (kind === 'case') {
    const outputs = caseOutputs(node, signals);
    const drives = outputs.map((output) => ({ name: output.name, at: node.at }));
    return { form, drives, value: addCase(form, node, outputs, block) };
  }
  const equations = readEquations(node, signals, block);
  const drives = equations.filter((each) => named(equations, each.name) === each);
  const isOutput = (equation: { name: string }): boolean => signals.length === 0 || !!named(signals, equation.name);
  return { form, drives: drives.filter(isOutput), value: addEquations(form, equations, signals, block) };
}

function draftTable(table: ControlTable, signals: Port[]): Draft {
  const form = tableForm(table, signals);
  const drives = signals.filter(({ name }) => form.values.has(name));
  return { form, drives, value: (signal) => form.values.get(signal) as Term };
}

/** The table's signals, and those that `outputs` declares besides. */
function mergeSignals(declared: Port[], tabled: Port[], { netlist }: Block): Port[] {
  for (const { name, width, at } of tabled) {
    const port = named(declared, name);
    if (!port || port.width === width) continue;
    netlist.error(at, `${name} has ${bits(width)} in the table, but ${port.width} under outputs`, 'make them agree');
  }
  return [...tabled, ...declared.filter(({ name }) => !named(tabled, name))];
}

function decodedFields(table: ControlTable | undefined, { netlist, prefix }: Block): DecodedField[] {
  const rows = table?.rows.filter((row) => row.decodes) ?? [];
  return rows
    .filter((row) => rows.find(({ signal }) => signal === row.signal) === row)
    .map(({ signal: name, at }) => ({
      name,
      at,
      wire: prefix + name,
      width: (netlist.signal(prefix + name) as Term).width,
    }));
}

/**
 * An x in the table claims that the bit does not matter, so it stays free when another form drives the datapath.
 * While every unknown is 0, the signal is just what that form makes it.
 */
function driveSignals(controller: Controller, driver: Draft, block: Block): void {
  const { netlist, prefix } = block;
  const { table, signals } = controller;
  const isSettled = signals.length > 0;
  for (const { name, at } of isSettled ? [...signals] : driver.drives) {
    const known = named(signals, name);
    const source = driver.drives.find((each) => each.name === name);
    const build = (): Term => {
      if (!source) reject(driver.form.at, `the form "${driver.form.name}" does not drive ${name}`, 'add it');
      const value = driver.value(name);
      driver.form.values.set(name, value);
      if (!known) signals.push({ name, at, wire: prefix + name, width: value.width });
      const isTabled = known && table?.rows.some((row) => row.signal === name);
      return table && isTabled && driver.form.name !== 'table' ? xor(value, dontCares(table, known)) : value;
    };
    netlist.attempt(() =>
      netlist.define(prefix + name, { at: source?.at ?? at, width: known?.width, role: 'control', build }),
    );
    netlist.alias(prefix + name, prefix + name);
  }
  for (const { name, line } of table?.columns ?? []) netlist.alias(prefix + name, line);
}

export function addController(node: YamlNode, block: Block): void {
  const { netlist, prefix } = block;
  const fields = asRecord(node, 'control', [], ['outputs', 'table', 'cells', ...FORM_KINDS, 'forms', 'use']);
  const declared = readPorts(fields.outputs, 'outputs').map((port) => ({ ...port, wire: prefix + port.name }));
  if (fields.cells && !fields.table) reject(fields.cells.at, 'there is no table for these cells', 'add a table');
  const sheet = fields.table && readSheet(fields.table, block);
  if (sheet) netlist.attempt(() => overrideCells(sheet, fields.cells, block));
  const table = sheet && addTable(sheet, (fields.table as YamlNode).at, declared, block);
  const signals = mergeSignals(declared, table ? tableSignals(table, block) : [], block);
  const controller: Controller = {
    prefix,
    fields: decodedFields(table, block),
    signals,
    table,
    forms: [],
    driver: '',
    modules: [],
  };

  const drafts = table?.rows.some((row) => !row.decodes) ? [draftTable(table, signals)] : [];
  const addForm = (name: string, at: Position, written: Partial<Record<string, YamlNode>>): void => {
    const kind = FORM_KINDS.find((each) => written[each]);
    if (drafts.some(({ form }) => form.name === name)) reject(at, `there are two forms named ${name}`, 'rename one');
    if (kind) drafts.push(draftForm(name, kind, written[kind] as YamlNode, signals, block));
    else controller.modules.push(readModule(name, at, written, block));
  };
  const errors = netlist.diagnostics.length;
  for (const kind of FORM_KINDS)
    if (fields[kind]) netlist.attempt(() => addForm(kind, node.at, { [kind]: fields[kind] }));
  for (const { key, value } of asEntries(fields.forms, 'forms')) {
    const written = (): Partial<Record<string, YamlNode>> =>
      asRecord(value, 'a form', [], [...FORM_KINDS, ...MODULE_KEYS]);
    netlist.attempt(() => addForm(parseDeclaration(key).name, key.at, written()));
  }
  if (drafts.length === 0) {
    if (netlist.diagnostics.length > errors) abandon();
    reject(node.at, 'this controller drives no signal', 'give it a table, equations or a case list');
  }
  controller.forms = drafts.map(({ form }) => form);
  const names = controller.forms.map(({ name }) => name);
  const { use } = fields;
  controller.driver = (use && netlist.attempt(() => asChoice(use, 'use', names))) ?? names[0];
  const driver = drafts[names.indexOf(controller.driver)];
  driveSignals(controller, driver, block);
  for (const { form, drives, value } of drafts.filter((draft) => draft !== driver)) {
    for (const { name, at } of drives) {
      netlist.later(() => {
        const [term, width] = [value(name), netlist.signal(prefix + name)?.width];
        if (width === undefined || width === term.width) form.values.set(name, term);
        else reject(at, `${name} has ${bits(term.width)} here, but ${width} in another form`, 'make them agree');
      });
    }
  }
  block.controllers.push(controller);
}
