import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { diffDesigns } from '../../../src/analysis/diff/diff.js';
import { packagePath } from '../../../src/core/input/files.js';
import { eq, mux, variable, xor } from '../../../src/core/model/build.js';
import { loadDesign } from '../../../src/discover/load.js';
import { fitIsa } from '../../../src/isa/spec/load.js';
import { comparisonHtml, comparisonText } from '../../../src/report/diff.js';
import { minimalWith, workspace } from '../../support/cli.js';
import { SMALL } from '../../support/pipeline.js';
import { withWire } from '../../support/proofs.js';

const { path, run, save } = workspace();
const budget = { runs: 100, workers: 1 };
const load = (name) => (typeof name === 'string' ? loadDesign(name) : name);
const diff = async (...designs) => diffDesigns(await Promise.all(designs.map(load)), budget);
const addsForBeq = save('adds.yaml', minimalWith('beq: { ALUOp: 000 }'));

test('settings and instructions that only one design has are listed, and are no faults', async () => {
  const { verdict, comparisons, proofs } = await diff('minimal', 'traced');
  expect(verdict).toBe('pass');
  expect(comparisons[0]).toMatchObject({ status: 'same', only: [[], ['jal', 'jr']] });
  expect(comparisons[0].configuration).toContainEqual({ setting: 'data memory', values: ['32 words', '1024 words'] });
  expect(proofs.map(({ name, status }) => `${name} ${status}`)).toEqual(
    comparisons[0].common.map((name) => `${name} proved`),
  );
});

test('the command exits 1 with a program, and writes the comparison into its report', () => {
  const { status, json } = run(['diff', 'traced', 'as-written/case-decoder', '--runs', '100', '--json']);
  expect(status).toBe(1);
  expect(json().findings).toMatchObject([
    { design: 'as-written/case-decoder', instructions: ['beq'], signals: ['ALUOp'] },
  ]);
  expect(json().findings[0].program.words.length).toBeLessThanOrEqual(4);
  expect(readFileSync(path('reports', 'report.html'), 'utf8')).toContain('<h2>Comparison</h2>');
});

test('one bug in two designs is no difference, whatever their reset addresses', async () => {
  const { verdict, notes, proofs, comparisons } = await diff(addsForBeq, 'as-written/case-decoder');
  expect(comparisons[0].configuration.map(({ setting }) => setting)).toContain('reset address');
  expect(verdict).toBe('pass');
  expect(notes.join()).toContain('a fault in common');
  expect(proofs.find(({ name }) => name === 'beq').status).toBe('bounded');
});

test('two bugs in one instruction are a difference', async () => {
  const { findings } = await diff(addsForBeq, save('never.yaml', minimalWith('beq: { Branch: 0 }')));
  expect(findings.length).toBeGreaterThan(0);
  expect(findings.every(({ instructions }) => instructions[0] === 'beq')).toBe(true);
});

test('a rare difference is found behind a bug that both have', async () => {
  const shared = await loadDesign(save('extends.yaml', minimalWith('ori: { ExtOp: 00 }')));
  const isRare = eq(variable('ALU.SrcA', 32), 0x5eed1e55);
  const rare = withWire({ ...shared, name: 'rare' }, 'ALU.ALUResult', (result) => mux(isRare, xor(result, 4), result));
  const { findings } = await diff(shared, rare);
  expect(findings.length).toBeGreaterThan(0);
  expect(findings.every(({ design, program }) => design === 'rare' && program.asm.includes('0x5eed'))).toBe(true);
});

test('a Logisim circuit without a delay slot differs from a Verilog pipeline only by its missing bypass', async () => {
  const [circuit, pipeline] = ['single-cycle.circ', 'missing-bypass'].map((name) => packagePath('examples', name));
  const { comparisons, findings, proofs } = await diff(circuit, pipeline);
  expect(comparisons[0].configuration).toContainEqual({ setting: 'delay slot', values: ['no', 'yes'] });
  expect(proofs.filter(({ status }) => status !== 'bounded').map(({ name }) => name)).toEqual(['dependent pairs']);
  expect(findings).toMatchObject([
    { design: pipeline, message: expect.stringMatching(/bypass.*gets this program right/) },
  ]);
});

test('a pipeline in YAML is compared on the part of its spec that the other design has', async () => {
  const design = await loadDesign('minimal');
  const few = { ...design, isa: fitIsa(design.isa, { instructions: ['ori', 'sw', 'beq'] }) };
  const { comparisons } = await diff(few, 'pipeline');
  expect(comparisons[0]).toMatchObject({ status: 'same', only: [[], expect.arrayContaining(['mult', 'eret'])] });
});

test('more than two designs give a matrix, in which names stay text', async () => {
  const designs = await Promise.all(['minimal', 'flag-lines', addsForBeq].map(load));
  designs[2] = { ...designs[2], name: '<script>' };
  const { comparisons, findings } = await diffDesigns(designs, budget);
  expect(findings).toHaveLength(1);
  expect(comparisonText(designs, comparisons)).toMatch(/1 minimal +- +same +differ: beq\n/);
  expect(comparisonHtml(designs, comparisons).source).not.toContain('<script>');
});

test('a bypass that is wrong for one value is a difference', async () => {
  const small = await loadDesign(SMALL);
  const rare = withWire({ ...small, name: 'rare' }, 'M_rt', (value) =>
    mux(eq(value, 0x5eed1e55), xor(value, 1), value),
  );
  expect((await diff(rare, small)).comparisons[0].status).toBe('differ');
});
