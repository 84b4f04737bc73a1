/** Every reader gives a result or a located error, whatever is done to its input. PARSER_RUNS=50 tries 50 times as much. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/core/input/diagnostic.js';
import { packagePath } from '../../../src/core/input/files.js';
import { findAdapter } from '../../../src/frontend/adapter/adapter.js';
import { importLogisimCircuit } from '../../../src/frontend/logisim/module.js';
import { loadYaml } from '../../../src/frontend/yaml/load.js';
import { loadProgram } from '../../../src/isa/asm/program.js';
import { loadIsa } from '../../../src/isa/spec/load.js';
import { readGateFile } from '../../../src/job/gate/file.js';
import { readEntry } from '../../../src/trial/stored/entry.js';
import { workspace } from '../../support/cli.js';

const SCALE = Number(process.env.PARSER_RUNS ?? 1);
const { save } = workspace();
const P7 = loadIsa('p7-classic');

const RV32I = loadIsa('rv32i');

function assembleWith(pseudo) {
  return loadProgram({ ...RV32I, spec: { ...RV32I.spec, pseudo } }, save('uses.s', 'li x1, 5000\nlw x2, (x1)\nret'));
}

const ODD_TOKENS = [
  ...'0 1 -1 32 33 4096 99999999999 0xffffffff 1e9 x "" constructor __proto__ toString reset PC'.split(' '),
  ..."( ) [ ] { } [] {} : , ; # \" ' \\ & * | > ? ~ $ % @ . - < </ [99:0] [0:1] 0'b 9999'hf ： 中 😀 \0 \t \n".split(
    ' ',
  ),
];

/** Each takes the pieces of a text, a place among them, and a piece to bring in. */
const EDITS = [
  (pieces, at) => pieces.toSpliced(at, 1),
  (pieces, at, other) => pieces.toSpliced(at, 1, other),
  (pieces, at, other) => pieces.toSpliced(at, 1, other),
  (pieces, at, other) => pieces.toSpliced(at, 0, other),
  (pieces, at) => pieces.toSpliced(at, pieces.indexOf('\n', at) - at),
  (pieces, at) => pieces.slice(0, at),
];

function damaged(text) {
  const pieces = text.match(/\w+| +|./gs);
  // Picked by remainder, because fast-check favours the ends of a range.
  const anywhere = fc.noBias(fc.nat());
  const other = fc.oneof(
    fc.constantFrom(...ODD_TOKENS),
    anywhere.map((n) => pieces[n % pieces.length]),
  );
  const edits = fc.array(fc.tuple(fc.constantFrom(...EDITS), anywhere, other), { minLength: 1, maxLength: 3 });
  return edits.map((list) =>
    list.reduce((left, [edit, n, piece]) => edit(left, n % (left.length + 1), piece), pieces).join(''),
  );
}

/** What a file lacks altogether has no line. */
const isPlaced = ({ at, message }) =>
  at?.line || at?.detail || (at?.file && /(has|there is) no |is not text/.test(message));

async function expectResultOrLocatedError(read) {
  try {
    await read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.diagnostics.filter((each) => each.severity === 'error' && !isPlaced(each))).toEqual([]);
    expect(error.message).not.toMatch(/\bundefined\b(?!-)|\bNaN\b|\[object /);
  }
}

test.each([
  ['test/core/input/samples/entry.asm', 400, (file) => readEntry(file, P7)],
  ['test/core/input/samples/code.hex', 200, (file) => loadProgram(P7, file)],
  ['test/core/input/samples/image.raw', 200, (file) => loadProgram(P7, file)],
  ['test/core/input/samples/program.s', 300, (file) => loadProgram(RV32I, file)],
  ['test/core/input/samples/pseudo.yaml', 100, assembleWith],
  ['test/core/input/samples/spec.yaml', 100, loadIsa],
  ['specs/isa/p7.yaml', 25, loadIsa],
  ['test/core/input/samples/part.yaml', 100, loadYaml],
  ['specs/designs/minimal.yaml', 50, loadYaml],
  ['specs/designs/pipeline.yaml', 8, loadYaml],
  ['test/core/input/samples/adapter.yaml', 100, (adapter) => findAdapter('.', { adapter })],
  ['test/core/input/samples/gate.yaml', 100, readGateFile],
  ['test/core/input/samples/circuit.circ', 200, (file) => importLogisimCircuit(file, 'top')],
])('damage to %s', { timeout: 120_000 * SCALE }, async (sample, runs, read) => {
  const text = readFileSync(packagePath(sample), 'utf8');
  await read(save(basename(sample), text));
  const inputs = fc.oneof({ weight: 30, arbitrary: damaged(text) }, fc.uint8Array({ maxLength: 40 }));
  const property = fc.asyncProperty(inputs, (input) =>
    expectResultOrLocatedError(() => read(save(basename(sample), input))),
  );
  await fc.assert(property, { seed: SCALE, numRuns: runs * SCALE });
});

test('the check itself fails on a crash, and on an error with no place', async () => {
  const unplaced = new InputError([{ severity: 'error', message: 'bad' }]);
  for (const error of [new TypeError('oops'), unplaced]) {
    await expect(expectResultOrLocatedError(() => Promise.reject(error))).rejects.toThrow();
  }
});
