import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../../src/core/input/files.js';
import { Golden } from '../../../src/engine/golden/golden.js';
import { bundledProfiles, fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { corpusFor } from '../../../src/job/corpus/corpus.js';
import { describeProgram, readEntry } from '../../../src/trial/stored/entry.js';

const files = readdirSync(packagePath('corpus'), { recursive: true }).filter((name) => name.endsWith('.asm'));
const field = (text, key) => new RegExp(`^# ${key}: (.*)$`, 'm').exec(text)[1];
const goldens = new Map(bundledProfiles().map((name) => [name, new Golden(loadIsa(name))]));
const ends = (golden, { test }) => ['finished', 'idle'].includes(golden.run(test.program, 10_000).end);

test.each(files)('%s is defined under its profile, ends, and says what it needs', (name) => {
  const file = packagePath('corpus', name);
  const text = readFileSync(file, 'utf8');
  const golden = goldens.get(field(text, 'profile'));
  const entry = readEntry(file, golden.isa);
  const { words, handler = [] } = entry.test.program;
  expect(ends(golden, entry)).toBe(true);
  const needs = (header) =>
    field(header, 'needs')
      .split(' ')
      .filter((name) => name !== 'nop');
  expect(needs(text)).toEqual(needs(describeProgram(golden.isa, [...words, ...handler], {})));
});

test.each(bundledProfiles())('the corpus uses every instruction of %s', (profile) => {
  const golden = goldens.get(profile);
  const programs = corpusFor(golden)
    .entries.filter((entry) => ends(golden, entry))
    .map(({ test }) => test.program);
  const used = new Set(programs.flatMap(({ words, handler = [] }) => [...words, ...handler].map(golden.numberOf)));
  expect(golden.isa.instructions.filter((_, number) => !used.has(number)).map(({ name }) => name)).toEqual([]);
});

test('entries that need more than a small CPU has are skipped', () => {
  const { entries, skipped } = corpusFor({ isa: fitIsa(loadIsa('p4'), { text: { base: 0, words: 32 } }) });
  expect(entries.length + skipped.length).toBe(files.length);
  expect(entries.map(({ file }) => file)).toContain(packagePath('corpus/directed/calls.asm'));
  expect(skipped).toContain(packagePath('corpus/directed/far-branches.asm'));
  expect(skipped).toContain(packagePath('corpus/directed/shifts.asm'));
});
