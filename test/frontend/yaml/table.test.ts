import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadYaml } from '../../../src/frontend/yaml/load.js';
import { cellsOf, errorsOf, save } from './support.js';

const GRID = [
  ['', 'addu', 'ori', 'beq', 'jr'],
  ['Op', '000000', '001101', '000100', '000000'],
  ['Funct', '100001', '', '', '001000'],
  ['ALUOp', '00', '10', '01', 'x'],
  ['NPC[1]', '0', '0', '0', '1'],
  ['NPC[0]', '0', '0', 'Zero', '1'],
];
const TURNED = GRID[0].map((_, column) => GRID.map((row) => row[column]));
const HEAD = 'inputs: Op[5:0], Funct[5:0], Zero\ncontrol:\n  table: ';

const joined = (grid, separator) => grid.map((row) => row.join(separator)).join('\n');
const aligned = (grid) => grid.map((row) => row.map((cell) => cell.padEnd(9)).join('')).join('\n');
const markdown = (grid) =>
  grid
    .map((row) => `| ${row.join(' | ')} |`)
    .toSpliced(1, 0, `|${':-:|'.repeat(grid[0].length)}`)
    .join('\n');
const dashed = (grid) => grid.map((row, index) => row.map((cell) => cell || (index > 0 ? '-' : '')));
const inline = (table) => `${HEAD}|\n${table.replace(/^/gm, '    ')}\n`;
const inFile = (table, name) => `${HEAD}${save(table, name)}\n`;
const read = (text) => cellsOf(loadYaml(save(text)));

const CLEAN = read(inline(aligned(GRID)));

test("reads opcodes, per-bit rows, don't-cares and conditions", () => {
  expect(CLEAN).toMatchObject({ 'funct ori': 'xxxxxx', 'funct jr': '001000', 'aluop jr': 'xx', 'npc[0] beq': 'Zero' });
});

test.each([
  ['instructions down the side', inline(aligned(TURNED))],
  ['tabs', inline(joined(GRID, '\t'))],
  ['tabs, turned', inline(joined(TURNED, '\t'))],
  ['tabs that only line columns up', inline(joined(dashed(GRID), '\t\t'))],
  ['single spaces', inline(joined(dashed(GRID), ' '))],
  ['Markdown', inline(markdown(GRID))],
  ['a labelled corner', inline(aligned(GRID.with(0, ['signal', ...GRID[0].slice(1)])))],
  ['a corner in Chinese', inline(joined(TURNED.with(0, ['指令', ...TURNED[0].slice(1)]), '\t'))],
  ['opcodes above the names', inline(aligned([GRID[2], GRID[1], GRID[0], ...GRID.slice(3)]))],
  [
    'opcodes beside the names',
    inline(
      aligned(
        TURNED.map(([name, op, funct, ...rest], row) => [
          row ? `${name}(${[op, funct].filter(Boolean).join('/')})`.padEnd(20) : ''.padEnd(20),
          ...rest,
        ]),
      ),
    ),
  ],
  [
    'two parts',
    inline(`${aligned(GRID.map((row) => row.slice(0, 3)))}\n\n${aligned(GRID.map((row) => row.toSpliced(1, 2)))}`),
  ],
  ['upper case', inline(aligned(GRID).toUpperCase().replace('ZERO', 'Zero'))],
  ['blank rows and comments', inline(aligned(GRID).replaceAll('\n', '\n\n# a remark\n'))],
  ['full-width forms', inline(aligned(GRID).replace('[1]', '［１］').replace('x', 'ｘ'))],
  [
    'a column of remarks',
    inFile(
      joined(
        TURNED.map((row, index) => [...row, index ? 'as usual' : 'Remarks']),
        ',',
      ),
      'notes.csv',
    ),
  ],
  ['a CSV file', inFile(joined(GRID, ','), 'table.csv')],
  [
    'a quoted CSV file with a title and an empty row',
    inFile(
      `My table,,,,\n,,,,\n${joined(
        GRID.map((row) => row.map((cell) => `"${cell}"`)),
        ',',
      )}`,
      'titled.csv',
    ),
  ],
  ['a CSV file with semicolons', inFile(joined(TURNED, ';'), 'turned.csv')],
  [
    'a Markdown file with prose',
    inFile(`# Control\n\nThe table:\n\n${markdown(GRID).replace('addu', '**addu**')}\n\nDone.\n`, 'table.md'),
  ],
])('reads %s', (_, text) => {
  expect(read(text)).toEqual(CLEAN);
});

test('names the cause when a spreadsheet has dropped leading zeros', () => {
  const [error] = errorsOf(inFile(joined(GRID, ',').replace('001101', '1101'), 'numbers.csv'));
  expect(error).toMatchObject({
    at: { file: expect.stringMatching(/numbers.csv$/), line: 2, column: 11 },
    remedy: /001101/,
  });
});

test('any damage to a table gives a result or a located error', () => {
  const table = aligned(GRID);
  const edit = fc.tuple(fc.nat(table.length), fc.nat(4), fc.stringMatching(/^[\t\n ,|()[\]:01xZ/"-]{0,3}$/));
  const damaged = fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) => {
    return edits.reduce((text, [at, cut, insert]) => text.slice(0, at) + insert + text.slice(at + cut), table);
  });
  const isLocated = (text) => errorsOf(inFile(text, 'damaged.txt')).every(({ at, remedy }) => at.line && remedy);
  fc.assert(fc.property(damaged, isLocated), { seed: 1, numRuns: 300 });
});
