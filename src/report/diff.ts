/** Comparisons for the terminal and for the HTML report. */

import { settingDifferences } from '../analysis/diff/common.js';
import type { Comparison } from '../analysis/diff/diff.js';
import type { Design } from '../isa/design/design.js';
import { badge, cells, table } from './html/page.js';
import { type Content, markup } from './markup.js';
import { count } from './words.js';

/** Rows of cells, the first row being the heading. */
type Grid = string[][];

function configurationGrid(designs: readonly Design[]): Grid | undefined {
  const differences = settingDifferences(designs);
  if (differences.length === 0) return undefined;
  const rows = designs.map(({ name }, i) => [name, ...differences.map(({ values }) => values[i])]);
  return [['', ...differences.map(({ setting }) => setting)], ...rows];
}

/** `comparisons` are in the order of `diffDesigns`: the first design with each later one, and so on. */
function matrix(size: number, comparisons: readonly Comparison[]): (Comparison | undefined)[][] {
  const rows = Array.from({ length: size }, () => Array<Comparison | undefined>(size).fill(undefined));
  let next = 0;
  for (let i = 0; i < size; i++) {
    for (let j = i + 1; j < size; j++, next++) [rows[i][j], rows[j][i]] = [comparisons[next], comparisons[next]];
  }
  return rows;
}

function instructionLines(designs: readonly Design[], comparisons: readonly Comparison[]): string[] {
  const { common } = comparisons[0];
  const everywhere = common.filter((name) => comparisons.every((comparison) => comparison.common.includes(name)));
  const rest = designs.flatMap(({ name, isa }) => {
    const others = isa.instructions.map((instruction) => instruction.name).filter((own) => !everywhere.includes(own));
    if (others.length === 0) return [];
    return [`${designs.length > 2 ? 'Also' : 'Not compared, and only'} in ${name}: ${others.join(' ')}`];
  });
  return [`${count(everywhere.length, 'instruction')} in common: ${everywhere.join(' ')}`, ...rest];
}

function aligned(grid: Grid): string[] {
  const widths = grid[0].map((_, column) => Math.max(...grid.map((row) => row[column].length)));
  return grid.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd());
}

const CONFIGURATION = 'Configuration differences, which are not faults';

export function comparisonText(designs: readonly Design[], comparisons: readonly Comparison[]): string {
  const configuration = configurationGrid(designs);
  const rows = matrix(designs.length, comparisons).map((row, i) => [
    `${i + 1} ${designs[i].name}`,
    ...row.map((cell) => (cell?.status === 'differ' ? `differ: ${cell.differing.join(' ')}` : (cell?.status ?? '-'))),
  ]);
  const heading = ['', ...designs.map((_, i) => `${i + 1}`)];
  const blocks = [
    instructionLines(designs, comparisons),
    configuration ? [`${CONFIGURATION}:`, ...aligned(configuration)] : ['The configurations are the same.'],
    ...(designs.length > 2 ? [['Each pair, on the instructions that both have:', ...aligned([heading, ...rows])]] : []),
  ];
  return blocks.map((lines) => `${lines.join('\n')}\n\n`).join('');
}

export function comparisonHtml(designs: readonly Design[], comparisons: readonly Comparison[]): Content {
  const [heading, ...settings] = configurationGrid(designs) ?? [];
  const named = (name: string, rest: Content[]): Content => [markup`<th scope="row">${name}</th>`, cells(...rest)];
  const rows = matrix(designs.length, comparisons).map((row, i) =>
    named(
      designs[i].name,
      row.map((cell) => cell && markup`${badge(cell.status)} ${cell.differing.join(' ')}`),
    ),
  );
  return markup`<h2>Comparison</h2>
${table(['', ...designs.map(({ name }) => name)], rows, 'grid')}
<ul>${instructionLines(designs, comparisons).map((line) => markup`<li>${line}</li>`)}</ul>
${
  heading &&
  markup`<h3>${CONFIGURATION}</h3>${table(
    heading,
    settings.map(([name, ...values]) => named(name, values)),
  )}`
}`;
}
