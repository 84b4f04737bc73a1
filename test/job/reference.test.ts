/** Programs whose machine code and results came from MARS. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/core/input/files.js';
import { loadDesign } from '../../src/discover/load.js';
import { formatHex } from '../../src/isa/asm/hex.js';
import { loadProgram } from '../../src/isa/asm/program.js';
import { runDesign, runGolden } from '../../src/job/run.js';
import { formatWrite } from '../../src/trial/trace.js';
import { P6 } from '../isa/asm/support.js';

const MARS = packagePath('test/job/mars');
/** The design documents' programs are not ours to copy, so they are run only where they lie beside the repository. */
const DOCUMENTS = packagePath('..', 'shared', 'programs', 'documents');
const STEPS = 1e6;

const read = (file) => readFileSync(file, 'utf8');
const traceOf = ({ writes }) => writes.map((write) => `${formatWrite(write)}\n`).join('');

function programsIn(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith('.asm'));
  expect(names).not.toEqual([]);
  return names.map((name) => name.replace('.asm', '')).map((name) => ({ name, stem: join(folder, name) }));
}

test('machine code and traces are those of MARS', async () => {
  const pipeline = await loadDesign('pipeline', {});
  for (const { name, stem } of programsIn(MARS)) {
    const program = loadProgram(P6, `${stem}.asm`);
    expect(formatHex(program.words), name).toBe(read(`${stem}.hex`));
    expect(traceOf(runGolden(P6, program, STEPS)), name).toBe(read(`${stem}.trace`));
    expect(traceOf(runDesign(pipeline, { program, stimulus: {} }, STEPS)), name).toBe(read(`${stem}.trace`));
  }
});

test("each design runs its document's program to the expected result", async ({ skip }) => {
  skip(!existsSync(DOCUMENTS), `no programs at ${DOCUMENTS}`);
  for (const { name, stem } of programsIn(DOCUMENTS)) {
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
