import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { provedEquivalent, QUICK } from '../../../src/analysis/mutate/equivalence.js';
import { Mutations } from '../../../src/analysis/mutate/mutations.js';
import { readPrograms } from '../../../src/analysis/mutate/programs.js';
import { scoreOf } from '../../../src/analysis/mutate/score.js';
import { tryMutant } from '../../../src/analysis/mutate/trial.js';
import { packagePath } from '../../../src/core/input/files.js';
import { constant, eq, mux, or, variable, xor } from '../../../src/core/model/build.js';
import { rewire } from '../../../src/core/model/model.js';
import { loadDesign } from '../../../src/discover/load.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { outcomeOfLoading } from '../../../src/isa/design/checked.js';
import { renderMutation } from '../../../src/report/mutation.js';
import { workspace } from '../../support/cli.js';

const [minimal, pipeline] = ['minimal', 'pipeline'].map((name) => loadYamlDesign(name, {}));
const space = workspace();
const SETTLING = { leadIns: [0], settling: 6 };
const TERMS = { seed: 1, runs: 500, provable: true, brisk: true };

function changed(design, wire, change) {
  const model = rewire(design.cpu.model, [[wire, change(design.cpu.model.wires.get(wire).value)]]);
  return { ...design, cpu: { ...design.cpu, model } };
}

function verdictOn(wire, change, terms = {}) {
  const mutant = { kind: 'operator', description: wire, design: changed(minimal, wire, change) };
  return tryMutant(minimal, mutant, { ...TERMS, ...terms });
}

function folderOf(files) {
  for (const [name, text] of Object.entries(files)) space.save(join('own', name), text);
  return space.path('own');
}

describe('mutants', () => {
  const first = (design, seed, count) => {
    const mutations = new Mutations(design, seed);
    return Array.from({ length: count }, (_, i) => mutations.at(i) ?? []).flat();
  };

  test('come in every kind, each with its place in the source', () => {
    const mutants = first(pipeline, 1, 27);
    expect(new Set(mutants.map(({ kind }) => kind)).size).toBe(9);
    expect(mutants.filter(({ at }) => !(at.file.endsWith('pipeline.yaml') && at.line > 0))).toEqual([]);
  });

  test('depend on the seed alone', () => {
    const descriptions = (seed) => first(minimal, seed, 20).map(({ description }) => description);
    expect(descriptions(5)).toEqual(descriptions(5));
    expect(descriptions(5)).not.toEqual(descriptions(6));
  });
});

describe('a mutant is', () => {
  test('killed by fuzzing if it often goes wrong', async () => {
    const { fate, program, disputed } = await verdictOn('RD1', (value) => or(value, 4));
    expect([fate, program.words.length, disputed]).toEqual(['killed-by-fuzzing', 1, undefined]);
  });

  test('killed by proof if it goes wrong for one value in 2^32', async () => {
    const { fate, program } = await verdictOn('RD1', (value) => mux(eq(value, 0x1badf00d), constant(32, 0), value));
    expect(fate).toBe('killed-by-proof');
    expect(program.asm).toMatch(/f00d/);
  });

  test('equivalent if only an unused operation changes', async () => {
    const isAnd = eq(variable('ALU.ALUOp', 3), 1);
    expect((await verdictOn('ALU.ALUResult', (value) => mux(isAnd, xor(value, 1), value))).fate).toBe('equivalent');
  });

  test('disputed if a program kills it and a proof passes it', async () => {
    // Held against itself, a faulty design is equivalent, which is what an unsound proof would say.
    const design = changed(minimal, 'RD1', (value) => or(value, 4));
    const verdict = await tryMutant(
      design,
      { kind: 'stuck-bit', description: 'RD1', design },
      { ...TERMS, provable: false },
    );
    expect(scoreOf([verdict]).disputed).toBe(1);
    expect(renderMutation('minimal', { verdicts: [verdict], population: 1 })).toContain('yet passed by a proof');
  });
});

describe('equivalence with the original', async () => {
  const design = await loadDesign(packagePath('examples/five-stage'), {});
  const equivalent = (wire, change, effort) => provedEquivalent(design, changed(design, wire, change), {}, effort);
  const wrongForAdd = (value) => mux(variable('decoder.add', 1), xor(value, 1), value);

  test('holds for a value that is latched but never read', async () => {
    expect(await equivalent('d_immediate', wrongForAdd, QUICK)).toBe(false);
    expect(await equivalent('d_immediate', wrongForAdd, SETTLING)).toBe(true);
  });

  test('fails for one that shows only some cycles later', async () => {
    expect(await equivalent('e_alu_result', (value) => xor(value, 1), SETTLING)).toBe(false);
  });
});

test('the command gives the same verdicts on any number of threads', () => {
  space.save('tests/a.asm', 'ori $1, $0, 5');
  const args = ['mutate', 'minimal', '--sample', '4', '--runs', '300', '--programs', 'tests', '--json', '--workers'];
  const [one, two] = ['1', '2'].map((workers) => space.run([...args, workers]));
  expect([one.status, one.json().score.mutants]).toEqual([0, 4]);
  expect(two.json().mutants).toEqual(one.json().mutants);
});

test('the command refuses a design that fails', () => {
  const { status, stdout } = space.run(['mutate', 'as-written/case-decoder', '--runs', '300']);
  expect([status, stdout]).toEqual([1, expect.stringContaining('Mutation needs a design that passes')]);
});

describe("a user's programs", () => {
  const folder = folderOf({
    'a.asm': 'ori $1, $0, 5',
    'b.asm': 'jal next\nnext:',
    'c.asm': 'lw $1, 1($0)',
    'notes.txt': 'hello',
  });
  const { entries, warnings } = readPrograms(minimal, folder);

  test('are left out with a warning if they do not fit or are unpredictable', () => {
    expect(entries.map(({ file }) => file)).toEqual([join(folder, 'a.asm')]);
    expect(warnings.map(({ at }) => at.file)).toEqual([join(folder, 'b.asm'), join(folder, 'c.asm')]);
    expect(() => readPrograms(minimal, dirname(space.save('none/notes.md', '')))).toThrow('holds no programs');
  });

  test('are scored, with a program for each mutant that they miss', async () => {
    const tests = entries.map((entry) => entry.test);
    const verdicts = [
      await verdictOn('RD1', (value) => or(value, 2), { tests }),
      await verdictOn('Data', (value) => or(value, 2), { tests }),
    ];
    const text = renderMutation('minimal', { verdicts, population: 2 }, outcomeOfLoading(minimal).checked);
    expect(text).toMatch(/of 2\n +held to +p\d/);
    expect(text).toMatch(/Missed by your programs:\n +Data\n +lw /);
    expect(text).toContain('Your programs catch 1 of 2 (50.0%)');
  });
});
