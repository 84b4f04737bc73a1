import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import '../../src/vitest.js';

const { assemble, disassemble, fuzz, InputError } = library;

test('the public names are these', () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'assemble',
    'check',
    'diff',
    'disassemble',
    'fuzz',
    'lint',
    'prove',
  ]);
});

test('assembly goes to words and back', () => {
  const words = assemble('start: ori $t0, $0, 1\r\nbeq $t0, $0, start\r\nnop');
  expect(words).toEqual([0x34080001, 0x1100fffe, 0]);
  expect(assemble(disassemble(words))).toEqual(words);
});

test('bad input rejects with located diagnostics', async () => {
  expect(() => assemble('ori $1, $0')).toThrow(InputError);
  await expect(fuzz('minimal', { runs: -1 })).rejects.toThrow(/runs cannot be -1/);
});

test('an aborted run never passes', async () => {
  expect((await fuzz('minimal', { runs: 1e12, signal: AbortSignal.abort() })).verdict).toBe('inconclusive');
});

test('the matcher tells a correct design from a wrong one', async () => {
  await expect('minimal').toPassCpucheck({ runs: 100 });
  await expect(expect('as-written/extended').toPassCpucheck({ runs: 100 })).rejects.toThrow(
    /ori writes the wrong value/,
  );
});
