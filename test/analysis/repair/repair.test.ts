import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../src/core/input/files.js';
import { conclude } from '../../../src/core/result/result.js';
import { loadDesign } from '../../../src/discover/load.js';
import { checkDesign } from '../../../src/job/check.js';
import { renderReport } from '../../../src/report/html/report.js';
import { workspace } from '../../support/cli.js';
import { plant } from '../../support/planted.js';

const { path, run } = workspace();
let copies = 0;

const planted = (example, ...edits) => plant(path(`${copies++}-${example}`), example, edits);
const fuzzed = async (name, options = {}) =>
  checkDesign(await loadDesign(name), { stages: ['fuzz'], runs: 500, workers: 1, ...options });
const placeOf = ({ sources: [{ file, line }] }) => `${basename(file)}:${line}`;

describe('the edited line comes first, in the only finding:', () => {
  test.each([
    ['a decoder term', 'single-cycle', ['controller.v', 'lw | sw | beq', 'lw | beq'], 'controller.v:28'],
    ['a macro', 'single-cycle', ['codes.vh', "ALU_ADD 2'd0", "ALU_ADD 2'd1"], 'codes.vh:9'],
    ['a declaration', 'single-cycle', ['grf.v', 'output [31:0] rs_value', 'output [30:0] rs_value'], 'grf.v:7'],
    ['a stall', 'five-stage', ['mips.v', 'rs_waits || rt_waits', 'rs_waits && rt_waits'], 'mips.v:58'],
    ['a port', 'five-stage', ['mips.v', '.value(m_rt_value)', '.value(m_rt_read)'], 'mips.v:87'],
  ])('%s', async (_, example, edit, place) => {
    expect((await fuzzed(planted(example, edit))).findings.map(placeOf)).toEqual([place]);
  });
});

test('a finding names the key condition, and every instruction that the cause affects', async () => {
  const guard =
    '.write(reg_write && !(instr[31:26] == 0 && (rs_value[31] ^ rt_value[31]) == instr[1] && result[31] != rs_value[31]))';
  const { findings } = await fuzzed(planted('single-cycle', ['mips.v', '.write(reg_write)', guard]));
  expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(/when the result overflows/)]);
  expect(findings[0].instructions.toSorted()).toEqual(['add', 'sub']);
});

test('repair restores the missing bypass, with a patch that git takes, and leaves the files alone', () => {
  const design = planted('missing-bypass');
  const body = (folder) => readFileSync(join(folder, 'mips.v'), 'utf8').replace(/.*/, '');
  const { status, json } = run(['repair', design, '--runs', '500', '--time', '0.5', '--workers', '1', '--json']);
  const { patch, patchFile, findings } = json();
  expect([status, readFileSync(path(patchFile), 'utf8')]).toEqual([0, patch]);
  expect(findings).toMatchObject([
    { message: expect.stringContaining('needs a bypass'), path: expect.arrayContaining(['e_rt_value']) },
  ]);
  expect(body(design)).toBe(body(packagePath('examples/missing-bypass')));
  expect(spawnSync('git', ['apply'], { cwd: design, input: patch }).status).toBe(0);
  expect(body(design)).toBe(body(packagePath('examples/five-stage')));
  expect(readFileSync(path('reports/report.html'), 'utf8')).toMatch(
    /<mark><\/mark>e_rt == w_target.*class="good">\+ .*m_result/s,
  );
});

test('one bug does not hide another, and each is told before it is located', async () => {
  const told = [];
  const watcher = {
    found: ({ sources }) => told.push(sources.length),
    located: (finding) => told.push(placeOf(finding)),
  };
  const design = planted('single-cycle', ['alu.v', 'a | b', 'a & b'], ['alu.v', 'a - b', 'a + b']);
  const { findings, repaired } = await fuzzed(design, { repairs: 'quick', time: 2, watcher });
  expect(findings.map(({ repair }) => repair).sort()).toEqual(['replace "&" by "|"', 'replace "+" by "-"']);
  expect([told[0], told[1], told[3]]).toEqual([0, ...findings.map(placeOf)]);
  expect(repaired.patch.match(/^\+ .*/gm)).toHaveLength(2);
});

test('no patch is offered while a proof refutes the patched design', async () => {
  const rare = "(a - b) ^ {(a ^ {a[6:0], a[31:7]} ^ (a >> 3)) == 32'h9e3779b1, 31'b0}";
  const design = planted('single-cycle', ['alu.v', 'a | b', 'a & b'], ['alu.v', 'a - b', rare]);
  const { findings, repaired } = await fuzzed(design, { repairs: 'quick' });
  // Fuzzing meets only the first, which is easily mended. The proof of that repair finds the second.
  expect(findings.map(({ instructions, repair }) => [instructions[0], repair])).toEqual([
    ['ori', undefined],
    ['sub', undefined],
  ]);
  expect(repaired).toBeUndefined();
});

test('a Logisim repair is said in words, and the page draws its place', async () => {
  const file = path('cpu.circ');
  writeFileSync(
    file,
    readFileSync(packagePath('examples/single-cycle.circ'), 'utf8').replace('name="Subtractor"', 'name="Adder"'),
  );
  const outcome = await fuzzed(file, { repairs: 'quick', time: 2 });
  expect(outcome.findings).toMatchObject([
    { repair: expect.stringMatching(/^ALU, Adder at .* \+ .* should be .* - /) },
  ]);
  expect(outcome.repaired).toMatchObject({ patch: undefined });
  expect(renderReport(conclude(outcome), [await loadDesign(file)])).toMatch(
    /<svg class="schematic".*<rect class="suspect"/s,
  );
});
