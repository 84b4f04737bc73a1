/** Files and results as format version 1 was released. Never edit the samples: later releases must open them as they are. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/core/input/files.js';
import { findAdapter } from '../../src/frontend/adapter/adapter.js';
import { check, lint } from '../../src/index.js';
import { loadIsa } from '../../src/isa/spec/load.js';
import { readGateFile } from '../../src/job/gate/file.js';
import { gradesCsv } from '../../src/report/grades.js';
import { readEntry } from '../../src/trial/stored/entry.js';

const sample = (name) => packagePath('test/job/released/1', name);
const json = (name) => JSON.parse(readFileSync(sample(name), 'utf8'));

test('specs, designs, adapters, corpus entries, gate files and grade rows open', async () => {
  expect(loadIsa(sample('mips.yaml')).catalog.size).toBeGreaterThan(50);
  expect(loadIsa(sample('p7.yaml')).handler).toBe(0x4180);
  expect((await lint(sample('pipeline.yaml'))).checked).toMatchObject([{ profile: 'p5-classic' }]);
  expect(findAdapter('.', { adapter: sample('adapter.yaml') })).toMatchObject({ top: 'system' });
  expect(readEntry(sample('finding.asm'), loadIsa('p3-classic')).test.program.words.length).toBeGreaterThan(0);
  expect(readGateFile(sample('gate.yaml')).length).toBeGreaterThan(1);
  expect(gradesCsv([json('row.json').row])).toContain('design.yaml,fail,p3-classic,1,lw');
});

test('the JSON keeps every field, with its type', async () => {
  const typesOf = (value) => {
    if (Array.isArray(value)) return value.length > 0 ? { 0: typesOf(value[0]) } : {};
    if (typeof value !== 'object') return typeof value;
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, typesOf(entry)]));
  };
  const result = JSON.parse(JSON.stringify(await check(sample('design.yaml'), { runs: 50, workers: 1 })));
  expect(typesOf(result)).toMatchObject(typesOf(json('result.json')));
});
