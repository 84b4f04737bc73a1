import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { locateDesign } from '../../../src/frontend/locate.js';
import { designs } from '../verilog/support.js';

const { write } = designs();
const circuit = (components, ...libraries) =>
  `<project>${libraries.map((name) => `<lib desc="file#${name}"/>`).join('')}${'<comp />'.repeat(components)}</project>`;
const PROJECT = { 'cpu/cpu.circ': circuit(30, 'file.circ'), 'cpu/file.circ': circuit(60) };

test('a folder stands for the file that its parts and tests gather around', () => {
  const tests = {
    'tests/add.circ': circuit(4, '../cpu/cpu.circ'),
    'tests/load.circ': circuit(5, '..\\cpu\\cpu.circ'),
    'tests/file.circ': circuit(5, '../cpu/file.circ'),
  };
  expect(basename(locateDesign(write({ ...PROJECT, ...tests })).path)).toBe('cpu.circ');
});

test('a rival design is an error', () => {
  expect(() => locateDesign(write({ ...PROJECT, 'other.circ': circuit(50) }))).toThrow(/holds 3 designs/);
});
