import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { prove } from '../../../src/analysis/prove/prove.js';
import { packagePath } from '../../../src/core/input/files.js';
import { eq, read, variable } from '../../../src/core/model/build.js';
import { toSmtLib } from '../../../src/engine/smt/solver.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { workspace } from '../../support/cli.js';

const { path, save } = workspace();

for (const solver of ['z3', 'cvc5']) {
  const isInstalled = spawnSync(solver, ['--version']).status === 0;
  const answerTo = (file) => spawnSync(solver, [file], { encoding: 'utf8' }).stdout.trim();

  describe.skipIf(!isInstalled)(`${solver} (skipped where it is not installed)`, () => {
    test('gives the same answers on written obligations', async () => {
      const smtlib = path(solver);
      const design = await loadYamlDesign('as-written/case-decoder', {});
      const { proofs } = await prove(design, { smtlib, only: ['instructions'] });
      const files = readdirSync(smtlib);
      expect(files).toHaveLength(proofs.length);
      const answers = ['addu', 'lw', 'jal', 'beq', 'invariants'].map((name) =>
        answerTo(
          join(
            smtlib,
            files.find((file) => file.startsWith(`${name}-`)),
          ),
        ),
      );
      expect(answers).toEqual(['unsat', 'unsat', 'unsat', 'sat', 'unsat']);
    });

    test('finds names that look like commands inert', () => {
      const name = 'x|)\n(assert false)\r(exit) ; "寄存器\\';
      const script = toSmtLib([eq(read(name, variable(name, 5), 8), 3)], [name]);
      expect(answerTo(save('names.smt2', script))).toBe('sat');
    });
  });
}

test('the process exits while a query that was given up is still running', () => {
  const url = (file) => JSON.stringify(new URL(`file://${packagePath('dist', file)}`));
  const script = `
    const { binary, eq, variable, zext } = await import(${url('core/model/build.js')});
    const { solve } = await import(${url('engine/smt/solver.js')});
    const [a, b] = ['a', 'b'].map((name) => zext(variable(name, 32), 64));
    await solve([eq(a, 1)]);
    const hard = eq(binary('mul', a, b), 4294967291n * 2147483659n);
    console.log((await solve([hard], { signal: AbortSignal.timeout(50) })).status);`;
  const { status, stdout } = spawnSync(process.execPath, [save('exits.mjs', script)], {
    encoding: 'utf8',
    timeout: 100_000,
  });
  expect([status, stdout]).toEqual([0, 'unknown\n']);
});
