/** Programs whose machine code and results came from MARS. They are kept beside the repository, not in it. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatHex } from '../../src/asm/hex.js';
import { loadProgram } from '../../src/asm/program.js';
import { packagePath } from '../../src/input/files.js';
import { loadDesign } from '../../src/load/load.js';
import { formatWrite } from '../../src/report/trace.js';
import { runDesign, runGolden } from '../../src/run/run.js';
import { P6 } from '../asm/support.js';

const FOLDER = packagePath('..', 'shared', 'programs');
const ABSENT = `the reference programs are not at ${FOLDER}`;
const STEPS = 1e6;

const read = (file) => readFileSync(file, 'utf8');
const traceOf = ({ writes }) => writes.map((write) => `${formatWrite(write)}\n`).join('');

function programsIn(folder) {
  const names = readdirSync(join(FOLDER, folder)).filter((name) => name.endsWith('.asm'));
  expect(names).not.toEqual([]);
  return names.map((name) => name.replace('.asm', '')).map((name) => ({ name, stem: join(FOLDER, folder, name) }));
}

test('machine code and traces are those of MARS', async ({ skip }) => {
  skip(!existsSync(FOLDER), ABSENT);
  const pipeline = await loadDesign('pipeline', {});
  for (const { name, stem } of programsIn('mars')) {
    const program = loadProgram(P6, `${stem}.asm`);
    expect(formatHex(program.words), name).toBe(read(`${stem}.hex`));
    expect(traceOf(runGolden(P6, program, STEPS)), name).toBe(read(`${stem}.trace`));
    expect(traceOf(runDesign(pipeline, { program, stimulus: {} }, STEPS)), name).toBe(read(`${stem}.trace`));
  }
});

test("each design runs its document's program to the expected result", async ({ skip }) => {
  skip(!existsSync(FOLDER), ABSENT);
  for (const { name, stem } of programsIn('documents')) {
    const design = await loadDesign(name, {});
    const run = runDesign(design, { program: loadProgram(design.isa, `${stem}.asm`), stimulus: {} }, STEPS);
    if (existsSync(`${stem}.trace`)) expect(traceOf(run), name).toBe(read(`${stem}.trace`));
    else {
      const last = new Map(
        run.writes.filter(({ target }) => target !== '$31').map(({ target, value }) => [target, value]),
      );
      const expected = read(`${stem}.final`)
        .trim()
        .split('\n')
        .map((line) => line.replaceAll(' ', '').split('='));
      expect(last, name).toEqual(new Map(expected));
    }
  }
});
