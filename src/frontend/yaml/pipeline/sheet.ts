/** What the stall table and the bypass table share: a heading row, labelled rows, and blank cells. */
import { reject, type Snippet, subSnippet } from '../../../core/input/diagnostic.js';
import { asText, type YamlNode } from '../../../core/input/yaml.js';
import { readGrid } from '../control/grid.js';

export function isBlank({ text }: Snippet): boolean {
  return /^[.\-—]*$/.test(text);
}

/** The rows of a table, all as long as the first. */
export function readRows(node: YamlNode, what: string): Snippet[][] {
  const rows = readGrid(asText(node, what));
  if (rows.length < 2) reject(node.at, `${what} has no rows`, 'write it after "|", with one line for each row');
  const { length } = rows[0];
  return rows.map((row) => {
    const [label] = row;
    if (row.length > length) {
      reject(row[length].locate(0), `the row ${label.text} has more cells than there are headings`, 'remove one');
    }
    return [...row, ...Array<Snippet>(length - row.length).fill(subSnippet(label, 0, 0))];
  });
}

/** Takes the row with this label out of `rows`. */
export function takeRow(rows: Snippet[][], label: string): Snippet[] | undefined {
  const index = rows.findIndex(([{ text }]) => text.toLowerCase() === label.toLowerCase());
  return index < 0 ? undefined : rows.splice(index, 1)[0];
}
