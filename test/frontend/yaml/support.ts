import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../../src/core/input/diagnostic.js';
import { packagePath } from '../../../src/core/input/files.js';
import { loadYaml, loadYamlDesign } from '../../../src/frontend/yaml/load.js';

const folder = mkdtempSync(join(tmpdir(), 'cpucheck-design-'));
let files = 0;

export function save(text, name = `design${files++}.yaml`) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** A bundled design's text with some pieces replaced. */
export function edited(name, ...edits) {
  let text = readFileSync(packagePath('specs', 'designs', `${name}.yaml`), 'utf8');
  for (const [from, to] of edits) {
    if (!text.includes(from)) throw new Error(`${name} has no "${from}"`);
    text = text.replace(from, to);
  }
  return text;
}

export function load(text) {
  return loadYamlDesign(save(text));
}

/** The errors of a design, each with the text that its position points at. */
export function errorsOf(text) {
  try {
    loadYaml(save(text));
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map((diagnostic) => ({ ...diagnostic, found: textAt(diagnostic.at) }));
  }
}

export function textAt({ file, line, column }) {
  return readFileSync(file, 'utf8')
    .split('\n')
    [line - 1].slice(column - 1)
    .split(/\s/)[0];
}

/** Each cell of a design's first table, by row and column. */
export function cellsOf({ structure }) {
  const { rows, columns } = structure.controllers[0].table;
  const entries = rows.flatMap(({ label, cells }) =>
    cells.map(({ bits, text }, index) => [`${label.toLowerCase()} ${columns[index].name}`, bits ?? text]),
  );
  return Object.fromEntries(entries);
}
