import { describe, expect, test } from 'vitest';
import { fuzz } from '../../../src/analysis/fuzz/fuzz.js';
import { fuzzerFor } from '../../../src/discover/rig.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { splice } from '../../../src/trial/splice.js';
import { testOf } from '../../../src/trial/witness.js';
import { minimalWith, workspace } from '../../support/cli.js';

const { save } = workspace();
const load = (text) => loadYamlDesign(save('planted.yaml', text), {});
const findingsIn = async (design, seed = 1) => (await fuzz(design, { seed, runs: 1500, workers: 1 })).findings;
const blamed = (findings) => findings.map(({ instructions }) => instructions[0]).sort();

describe('the errors of the design documents', () => {
  test.each([
    ['as-written/case-decoder', ['beq'], 3],
    ['as-written/equations', ['beq', 'jal', 'lh lw'], 3],
    ['as-written/extended', ['ori'], 1],
  ])('%s: each is reported once, and no instruction of its program can go', async (name, culprits, longest) => {
    const design = loadYamlDesign(name, {});
    const { judge, shapes } = fuzzerFor(design);
    for (const seed of [1, 2, 3]) {
      const findings = await findingsIn(design, seed);
      expect(findings.map(({ instructions }) => instructions.toSorted().join(' ')).sort()).toEqual(culprits);
      for (const { program, stimulus } of findings) {
        const { words } = testOf(program).program;
        const fails = (candidate) => judge.judge({ program: { words: candidate }, stimulus }, 1000) !== undefined;
        expect(words.length).toBeLessThanOrEqual(longest);
        expect(fails(words)).toBe(true);
        expect(words.filter((_, start) => fails(splice(shapes, words, { start, remove: 1 })))).toEqual([]);
      }
    }
  });

  test('a finding shows the wrong write and the signals of its cycle', async () => {
    const [finding] = await findingsIn(loadYamlDesign('as-written/extended', {}));
    expect(finding).toMatchObject({
      kind: 'divergence',
      program: { words: ['34010001'] },
      expected: { pc: '00000000', target: '$1', value: '00000001' },
      observed: { pc: '00000000', target: '$1', value: '00000000' },
      cycle: 0,
    });
    expect(finding.values).toContainEqual(expect.objectContaining({ name: 'BSel', value: '00', role: 'control' }));
  });
});

describe('each kind of fault is blamed on its instruction', () => {
  test.each([
    [
      'addu: { RegDst: 0 }',
      'divergence',
      /^addu writes \$\d instead of \$\d|^addu does not write|^addu writes \$\d, and should not/,
    ],
    ['lw: { RegWrite: 0 }', 'divergence', /^lw does not write \$1/],
    ['beq: { MemWrite: 1 }', 'divergence', /^beq writes \*00000000, and should not/],
    ['sw: { MemWrite: 0 }', 'divergence', /^sw does not write \*00000000/],
    ['sw: { Branch: 1 }', 'divergence', /^sw does not go on to the next instruction/],
    ['subu: { ALUSrc: x }', 'undefined-value', /^subu writes the wrong value .* depends on an x/],
  ])('%s', async (cells, kind, message) => {
    const findings = await findingsIn(load(minimalWith(cells)));
    expect(findings.map((finding) => [finding.kind, finding.message])).toEqual([
      [kind, expect.stringMatching(message)],
    ]);
  });
});

test('an aborted run keeps what it has found', async () => {
  const stopper = new AbortController();
  const progress = (status) => status.endsWith(' 1 found') && stopper.abort();
  const { findings } = await fuzz(loadYamlDesign('as-written/extended', {}), {
    runs: 1e12,
    progress,
    signal: stopper.signal,
  });
  expect(blamed(findings)).toEqual(['ori']);
});

test('the result does not depend on the number of workers', async () => {
  // Rare enough that the workers have started before it is found.
  const rare = '{ 000: "SrcA[31:19] == 0x0a5b ? 0 : SrcA + SrcB" }';
  const design = load(`extends: minimal\nunits: { ALU: { signals: { ALUResult: ${rare} } } }\n`);
  const [one, three] = [
    await fuzz(design, { runs: 30_000, workers: 1 }),
    await fuzz(design, { runs: 30_000, workers: 3 }),
  ];
  expect(one.findings.length).toBeGreaterThan(0);
  expect({ ...three, stats: { ...three.stats, seconds: 0 } }).toEqual({ ...one, stats: { ...one.stats, seconds: 0 } });
});
