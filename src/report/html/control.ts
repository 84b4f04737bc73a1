import { formatPosition } from '../../core/input/diagnostic.js';
import type { Finding } from '../../core/result/finding.js';
import type { Loaded } from '../../isa/design/design.js';
import type { ControlTable } from '../../isa/design/structure.js';
import { type Content, type Markup, markup } from '../markup.js';
import { table } from './page.js';

function renderTable({ columns, rows }: ControlTable, findings: readonly Finding[]): Markup {
  const body = rows.map(({ label, signal, cells }) => {
    const marked = cells.map(({ text, at }, index) => {
      const blames = ({ instructions, signals, sources = [] }: Finding): boolean =>
        signals.includes(signal) &&
        (instructions.includes(columns[index].name) ||
          sources.some((source) => formatPosition(source) === formatPosition(at)));
      const finding = findings.find(blames);
      return finding
        ? markup`<td class="bad" title="${finding.repair ?? finding.message}">${text}</td>`
        : markup`<td>${text}</td>`;
    });
    return markup`<th scope="row">${label}</th>${marked}`;
  });
  return table(['', ...columns.map(({ name }) => name)], body, 'grid mono');
}

/** The design's control tables, with the cells that findings blame marked. */
export function renderControl(design: Loaded, findings: readonly Finding[]): Content {
  const own = findings.filter((finding) => finding.design === design.name);
  const tables = new Map(
    design.structure?.controllers.flatMap(({ table }) => (table ? [[formatPosition(table.at), table] as const] : [])),
  );
  if (tables.size === 0) return undefined;
  return markup`<h2>Control table of ${design.name}</h2>
${own.length > 0 && markup`<p class="faint">Cells that a finding blames are outlined.</p>`}
${[...tables.values()].map((controlTable) => markup`${renderTable(controlTable, own)}<br>`)}`;
}
