import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileSnippet } from '../../../src/core/input/diagnostic.js';
import { assemble } from '../../../src/isa/asm/assemble.js';
import { loadIsa } from '../../../src/isa/spec/load.js';

const folder = mkdtempSync(join(tmpdir(), 'cpucheck-isa-'));

export function writeFile(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export function specFrom(text) {
  return loadIsa(writeFile('spec.yaml', text));
}

/** A profile with one more instruction, `new`, which has the opcode 111111. */
export function invent(syntax, body, { profile = 'p6-classic', more = '' } = {}) {
  const lines = body.split('\n').map((line) => `      ${line}\n`);
  const head = `extends: ${profile}\ninstructions:\n  new:\n    syntax: ${syntax}\n    match: { op: 111111 }\n`;
  return specFrom(`${head}    do: |\n${lines.join('')}${more}`);
}

/** Lines are separated by semicolons. */
export function program(isa, text) {
  return assemble(isa, fileSnippet('test.asm', text.replaceAll(';', '\n')));
}
