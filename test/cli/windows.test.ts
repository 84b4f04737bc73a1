/** What users on Windows type, and the files that they have. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadYaml } from '../../src/frontend/yaml/load.js';
import { lint } from '../../src/index.js';
import { workflowText } from '../../src/job/workflow.js';
import { formatCommand } from '../../src/report/shell.js';
import { workspace } from '../support/cli.js';

const { save, run, path } = workspace();

test('paths in files may have backslashes, and init stores none', async () => {
  save('lib/base.yaml', 'extends: minimal\n');
  expect((await lint(save('design.yaml', 'extends: lib\\base.yaml\n'))).verdict).toBe('pass');
  run(['init', 'lib\\base.yaml']);
  expect(parse(readFileSync(path('cpucheck.yaml'), 'utf8')).designs).toEqual([{ design: 'lib/base.yaml' }]);
});

test('a path that ends in a backslash does not escape its closing quote', () => {
  expect(formatCommand(['replay', '.\\my cpu\\'], 'win32')).toBe('replay ".\\my cpu\\\\"');
});

test('the workflow holds its install command as one value', () => {
  const install = "npm install --no-save 'git+https://example.org/a.git#1: x'";
  expect(parse(workflowText(install)).jobs.gate.steps[2]).toEqual({ run: install });
});

test.each([
  ['blank cells', 'instr\tOp\tFunct\tRegWrite\naddu\t000000\t100001\t1\nori\t001101\t\t1\nsw\t101011\t\t0\n'],
  ['spaced bits', 'instr\tOp\tFunct\tRegWrite\naddu\t00 0000\t10 0001\t1\nori\t00 1101\t\t1\nsw\t10 1011\t\t0\n'],
  [
    'remarks',
    'instr\tOp\tFunct\tRegWrite\t备注\naddu\t000000\t100001\t1\ta, b\nori\t001101\t\t1\t"a | b, or\nso"\nsw\t101011\t\t0\tc, d\n',
  ],
])('a table pasted from a spreadsheet may have %s', (_, table) => {
  save('table.tsv', table);
  const { structure } = loadYaml(save('part.yaml', 'inputs: Op[5:0], Funct[5:0]\ncontrol:\n  table: table.tsv\n'));
  expect(structure.controllers[0].table.rows.map(({ cells }) => cells.map(({ bits }) => bits).join())).toEqual([
    '000000,001101,101011',
    '100001,xxxxxx,xxxxxx',
    '1,1,0',
  ]);
});

test('a gate whose reports cannot be written gives one error, and one JSON object', () => {
  save('gate.yaml', 'designs: [minimal]\nruns: 1\nproofs: none\n');
  const { status, json } = run(['gate', 'gate.yaml', '--out', save('taken', ''), '--json']);
  expect([status, json().errors.length]).toEqual([2, 1]);
});
