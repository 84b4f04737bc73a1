import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Golden } from '../../../src/engine/golden/golden.js';
import { formatHex } from '../../../src/isa/asm/hex.js';
import { fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { randomPrograms } from '../../../src/job/corpus/generate.js';
import { runGolden } from '../../../src/job/run.js';
import { readEntry } from '../../../src/trial/stored/entry.js';
import { formatWrite, writesOf } from '../../../src/trial/trace.js';
import { build, P6 } from '../../isa/asm/support.js';
import { workspace } from '../../support/cli.js';

const { path, run } = workspace();

function take(count, seed) {
  const samples = randomPrograms(P6, seed, 100);
  return Array.from({ length: count }, () => samples.next().value);
}

test('programs give their trace on a machine that traps on overflow and leaves registers unset', () => {
  const strict = new Golden(fitIsa(loadIsa('p7-classic'), { startsZero: { registers: false } }));
  for (const { asm, words, writes } of take(40, 1)) {
    expect(build(asm).words).toEqual(words);
    const trace = strict.run({ words }, 10_000);
    expect(trace.end).toBe('finished');
    expect(writesOf(trace)).toEqual(writes);
  }
});

test('a seed decides the programs', () => {
  const words = (seed) => take(2, seed).map((sample) => sample.words);
  expect(words(5)).toEqual(words(5));
  expect(words(5)).not.toEqual(words(6));
});

test("gen writes three files that agree, and that fit the design's ROM", () => {
  const args = ['gen', '--design', 'minimal', '--runs', '1', '--json', '--out', path('out')];
  const [{ asm, code, trace }] = run(args).json().programs;
  const isa = loadIsa('p3-classic');
  const { program } = readEntry(asm, isa).test;
  const lines = runGolden(isa, program, 1000).writes.map((write) => `${formatWrite(write)}\n`);
  expect(lines.length).toBeGreaterThan(5);
  expect([readFileSync(code, 'utf8'), readFileSync(trace, 'utf8')]).toEqual([formatHex(program.words), lines.join('')]);
});
