import { expect, test } from 'vitest';
import { asEntries, asRecord, parseYaml } from '../../src/input/yaml.js';

const first = (node) => asEntries(node, 'it')[0].value;

test('opcodes stay text', () => {
  expect(first(parseYaml('f', 'op: 001101')).text).toBe('001101');
});

test('a table may start with an indented heading, and its cells know their place', () => {
  const table = first(first(parseYaml('f', 'control:\n  table: |\n           addu ori\n    RegDst 01   00\n')));
  expect(table.locate(table.text.indexOf('00'))).toEqual({ file: 'f', line: 4, column: 17 });
});

test('tabs may indent', () => {
  expect(first(first(first(parseYaml('f', 'a:\n\tb:\n\t\tc: 1\n')))).text).toBe('1');
});

test('a misspelt key gets a suggestion', () => {
  expect(() => asRecord(parseYaml('f', 'a: 1\nsyntx: 2'), 'beq', ['a'], ['syntax'])).toThrow(/f:2:1.*\n.*"syntax"/);
});

test('alias bombs and cycles are refused', () => {
  const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`);
  expect(() => parseYaml('f', `a0: &a0 x\n${levels.join('\n')}`)).toThrow(/YAML values/);
  expect(() => parseYaml('f', 'a: &a [*a]')).toThrow(/nested more than/);
});
