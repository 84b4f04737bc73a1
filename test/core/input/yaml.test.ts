import { expect, test } from 'vitest';
import { asEntries, asRecord, asVerbatim, parseYaml } from '../../../src/core/input/yaml.js';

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
  expect(() => parseYaml('f', 'a: &a [*a]')).toThrow(/no anchor &a ends before/);
  const chain = Array.from({ length: 70 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}]`);
  expect(() => parseYaml('f', `a0: &a0 x\n${chain.join('\n')}`)).toThrow(/nested more than/);
  expect(() => parseYaml('f', `a: &a ${'x'.repeat(100_000)}\nb: [${'*a, '.repeat(100)}]`)).toThrow(
    /characters of text/,
  );
});

test('an alias gives the value of its anchor', () => {
  expect(asEntries(parseYaml('f', 'a: &x [1, 2]\nb: *x'), 'it')[1].value.items[1].text).toBe('2');
});

test.each([
  ['nesting', '['.repeat(20_000), /f:1:\d+: error: nested more than 64/],
  ['length', `a: ${'x'.repeat(1 << 20)}`, /longer than/],
  ['a repeated key', 'a: 1\nb: 2\na: 3', /f:3:1.*appears twice/],
  ['a colon with no space', 'a:1\nb: 2', /space after the colon/],
])('%s is refused with its cause', (_, text, message) => {
  expect(() => parseYaml('f', text)).toThrow(message);
});

test('full-width punctuation reads as ASCII', () => {
  const beq = asEntries(first(parseYaml('f', 'beq：\n　　syntax：rs，rt\n　　match：｛op：０１，rt：0｝')), 'beq');
  expect(beq[0].value.text).toBe('rs,rt');
  expect(beq[1].value.entries.map(({ key, value }) => [key.text, value.text])).toEqual([
    ['op', '01'],
    ['rt', '0'],
  ]);
});

test('file names and prose keep their full-width punctuation', () => {
  expect(asVerbatim(first(parseYaml('f', 'design: 我的 CPU（新）/mips.v')), 'it')).toBe('我的 CPU（新）/mips.v');
  expect(asVerbatim(first(parseYaml('f', 'note: "他说“好”"')), 'it')).toBe('他说“好”');
});

test('a tab among spaces, and a Markdown fence, change nothing', () => {
  const inner = first(first(parseYaml('f', '```yaml\na:\n  b:\n\tc: 1\n    d: 2\n```\n')));
  expect(inner.entries.map(({ key }) => key.text)).toEqual(['c', 'd']);
});
