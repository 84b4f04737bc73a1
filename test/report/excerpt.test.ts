import { expect, test } from 'vitest';
import { quoteOf } from '../../src/report/excerpt.js';

const quote = (line: string | undefined, marked: string, length: number) =>
  quoteOf(
    {
      at: { file: 'a.v', line: 1, column: (line ?? '').indexOf(marked) + 1 },
      evidence: '',
      lines: line ? [line] : undefined,
    },
    length,
  );
const LONG = 'assign stall = rs_waits || rt_waits || epc_waits || mdu_waits;';

test('a line that fits is quoted whole, with its gaps squeezed', () => {
  expect(quote('\t assign  y\t= a + b;  ', 'b', 40)).toBe('assign y = a + b;');
});

test('a long line is cut behind an early span, and before a late one', () => {
  expect(quote(LONG, 'stall', 23)).toBe('assign stall = rs_waits...');
  expect(quote(LONG, 'rt_waits', 21)).toBe('...rt_waits || epc_waits...');
  expect(quote(LONG, 'mdu_waits', 21)).toBe('...mdu_waits;');
});

test('a part of a schematic has no line to quote', () => {
  expect(quote(undefined, '', 40)).toBeUndefined();
});
