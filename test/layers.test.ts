import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../src/core/input/files.js';
import { circles, importGraph, LAYERS, upwardImports } from './support/imports.js';

const files = readdirSync(packagePath('src'), { recursive: true }).filter((file) => file.endsWith('.ts'));
const graph = importGraph(
  Object.fromEntries(files.map((file) => [file.replaceAll('\\', '/'), readFileSync(packagePath('src', file), 'utf8')])),
);

const foldersOf = (root) =>
  readdirSync(packagePath(root), { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []));

test('the folders of src are the layers, and test mirrors them', () => {
  expect(foldersOf('src').sort()).toEqual(LAYERS.toSorted());
  expect(foldersOf('test').sort()).toEqual([...LAYERS, 'support'].sort());
});

test('a layer imports only from itself and from earlier ones', () => {
  expect(upwardImports(graph)).toEqual([]);
});

test('no files import each other in a circle', () => {
  expect(circles(graph)).toEqual([]);
});

test('a front end runs nothing', () => {
  const runners = [...graph].filter(([file]) => file.startsWith('frontend/')).flatMap(([, imports]) => imports);
  expect(runners.filter((file) => /^engine\/(?!protocol\.ts)/.test(file))).toEqual([]);
});

test('an import of a type, or a dynamic one, counts', () => {
  const planted = importGraph({
    'core/a.ts': "import type { B } from '../job/b.js';",
    'job/b.ts': "const a = await import('../core/a.js');",
  });
  expect(upwardImports(planted)).toEqual(['core/a.ts > job/b.ts']);
  expect(circles(planted)).toEqual(['core/a.ts > job/b.ts > core/a.ts']);
});
