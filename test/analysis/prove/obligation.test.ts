import { expect, test } from 'vitest';
import { combineProofs, discharge } from '../../../src/analysis/prove/obligation.js';
import { add, binary, constant, eq, ne, read, ult, variable, zext } from '../../../src/core/model/build.js';

const a = variable('a', 32);
const b = variable('b', 32);
const word = (address) => read('memory', address, 32);
const product = (x, y) => binary('mul', zext(x, 64), zext(y, 64));
const factoring = {
  name: 'a large number is prime',
  assumptions: [],
  claim: ne(product(a, b), 4294967291n * 2147483659n),
};

test('a true claim is proved, with equal addresses reading equal words', async () => {
  const { proof } = await discharge({
    name: 'reads',
    assumptions: [eq(a, add(b, 1))],
    claim: eq(word(a), word(add(b, 1))),
  });
  expect(proof.status).toBe('proved');
});

test('a false claim comes with values that break it', async () => {
  const { proof, counterexample } = await discharge({
    name: 'rare',
    assumptions: [eq(a, 7)],
    claim: ne(word(a), 0xdeadbeef),
  });
  expect(proof.status).toBe('refuted');
  expect(counterexample(word(constant(32, 7)))).toBe(0xdeadbeefn);
});

test('assumptions that cannot be met prove nothing', async () => {
  const { proof } = await discharge({ name: 'vacuous', assumptions: [ult(a, b), ult(b, a)], claim: eq(a, 1) });
  expect(proof).toMatchObject({ status: 'unknown', scope: expect.stringContaining('cannot be met') });
});

test('products of equal operands are equal without the multiplier being opened', async () => {
  const c = variable('c', 32);
  const claim = eq(product(a, b), product(c, b));
  const { proof } = await discharge({ name: 'products', assumptions: [eq(add(a, b), add(b, c))], claim });
  expect(proof.status).toBe('proved');
});

test('a claim that holds only by the meaning of multiplication is still proved', async () => {
  const x = variable('x', 8);
  const { proof } = await discharge({
    name: 'double',
    assumptions: [],
    claim: eq(binary('mul', x, constant(8, 2)), add(x, x)),
  });
  expect(proof.status).toBe('proved');
});

test('a time-out and an abort are unknown, and the solver works afterwards', async () => {
  expect((await discharge(factoring, { time: 0.2 })).proof).toMatchObject({
    status: 'unknown',
    scope: 'no answer in 0.2 s',
  });
  const stopped = await Promise.all([1, 2].map(() => discharge(factoring, { signal: AbortSignal.timeout(100) })));
  expect(stopped.map(({ proof }) => proof.scope)).toEqual(['the time ran out', 'the time ran out']);
  expect((await discharge({ name: 'sum', assumptions: [], claim: eq(add(a, b), add(b, a)) })).proof.status).toBe(
    'proved',
  );
});

test('a combined proof is as weak as its weakest part', () => {
  const status = (...statuses) =>
    combineProofs(
      'all',
      statuses.map((status) => ({ name: 'part', status, seconds: 1 })),
    ).status;
  expect(status('proved', 'proved')).toBe('proved');
  expect(status('proved', 'bounded')).toBe('bounded');
  expect(status('bounded', 'unknown')).toBe('unknown');
  expect(status('unknown', 'refuted')).toBe('refuted');
});
