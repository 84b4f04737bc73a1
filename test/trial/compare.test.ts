import { expect, test } from 'vitest';
import { firstDifference } from '../../src/trial/compare.js';

/** Each write is a register and its value. */
function trace(...writes) {
  const entries = Uint32Array.from(writes.flatMap(([target, value], time) => [0, target, value, time]));
  return { registers: { entries, count: writes.length }, memory: { entries, count: 0 }, steps: 0, end: 'finished' };
}

const [A, B, LINK, LATER] = [
  [1, 5],
  [2, 6],
  [31, 8],
  [31, 9],
];
const wrongWrite = (expected, observed, mayRepeat = true) =>
  firstDifference(trace(...expected), trace(...observed), { registers: { pc: false }, mayRepeat })?.observed?.target;

test('a watched write may overtake older ones to other registers, and a reported one may not', () => {
  expect(wrongWrite([A, B, LINK], [LINK, A, B])).toBeUndefined();
  expect(wrongWrite([A, B, LINK], [LINK, A, B], false)).toBe(31);
});

test('an early write must be right, and must not overtake one to its own register', () => {
  expect(wrongWrite([A, B, LINK], [LATER, A, B])).toBe(31);
  expect(wrongWrite([A, LATER, B, LINK], [LINK, A, LATER, B])).toBe(31);
  expect(wrongWrite([A, B], [LINK, A, B])).toBe(31);
});

test('a wrong value that its register already held is a wrong write, and a repeat before the right one is none', () => {
  expect(wrongWrite([LINK, LATER], [LINK, LINK])).toBe(31);
  expect(wrongWrite([LINK, LATER], [LINK, LINK, LATER])).toBeUndefined();
});

test('a wrong value after a repeat is held against the write that was due', () => {
  const [expected, observed] = [trace(LINK, LINK), trace(LINK, LINK, LATER)];
  expect(firstDifference(expected, observed, { registers: { pc: false }, mayRepeat: true })?.expected?.target).toBe(31);
});
