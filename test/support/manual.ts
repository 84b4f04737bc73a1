import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../src/core/input/files.js';

const MANUAL = readdirSync(packagePath('docs')).filter((name) => name.endsWith('.md'));
export const PAGES = ['README.md', 'examples/README.md', ...MANUAL.map((name) => `docs/${name}`)];

export const textOf = (page) => readFileSync(packagePath(page), 'utf8');
