import fc from 'fast-check';
import { expect, test } from 'vitest';
import { any, binary, constant, eq, ne, sext, slice, TRUE, variable, zext } from '../../../src/core/model/build.js';
import { OPERATORS } from '../../../src/core/model/operators.js';
import { evaluator } from '../../../src/core/model/walk.js';
import { abstractArithmetic } from '../../../src/engine/smt/abstract.js';
import { submit } from '../../../src/engine/smt/pool.js';
import { translate } from '../../../src/engine/smt/smtlib.js';
import { solve } from '../../../src/engine/smt/solver.js';
import {
  edgeValues,
  meanings,
  raw,
  rawBinary,
  TWO_OPERAND_OPS,
  termSample,
  valueArbitrary,
} from '../../support/terms.js';

/** Z3's own word, without the shortcuts and the check by evaluation that `solve` adds. */
async function ask(assertions) {
  const { text } = translate(assertions);
  return (await submit({ text, widths: [] }, {})).status;
}

test.each(TWO_OPERAND_OPS)('Z3 gives %s its meaning at edge widths and values', async (op) => {
  for (const width of [1, 5, 32, 65]) {
    const values = edgeValues(width).map((value) => constant(width, value));
    const terms = values.flatMap((a) => values.map((b) => rawBinary(op, a, b)));
    const expected = meanings(terms, { variable: () => 0n, read: () => 0n });
    const wrong = terms.map((term, i) => raw('not', 1, [rawBinary('eq', term, constant(term.width, expected[i]))]));
    expect(await ask([any(wrong)]), `${width} bits`).toBe('unsat');
  }
});

test('Z3 agrees with the evaluator on random graphs of terms', async () => {
  const property = fc.asyncProperty(termSample(), async ({ variables, terms, values, expected }) => {
    const fixed = variables.map((each) => rawBinary('eq', each, constant(each.width, values.get(each.name))));
    const right = terms.map((term, i) => rawBinary('eq', term, constant(term.width, expected[i])));
    expect(await ask([...fixed, any(right.map((each) => raw('not', 1, [each])))])).toBe('unsat');
    expect(await ask([...fixed, ...right])).toBe('sat');
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

const [a, b] = [variable('a', 32), variable('b', 32)];

test('abstract arithmetic is exact once its functions are given their meaning', () => {
  const meaningOf = (name, address) => {
    const [, width, kind] = name.match(/(\d+)-bit (?:full )?(\w+)/);
    const op = { product: 'mul', quotient: 'udiv', remainder: 'urem' }[kind];
    return OPERATORS[op](address >> BigInt(width), BigInt.asUintN(Number(width), address), Number(width));
  };
  const extension = fc.constantFrom(zext, sext);
  const operations = fc.constantFrom('mul', 'udiv', 'urem', 'sdiv', 'srem');
  const words = fc.tuple(valueArbitrary(32), valueArbitrary(32));
  const property = fc.property(
    operations,
    fc.constantFrom(8, 32, 33, 64, 66),
    extension,
    extension,
    words,
    (op, width, f, g, [x, y]) => {
      const operand = (extend, word) => (width < 32 ? slice(word, width - 1, 0) : extend(word, width));
      const term = binary(op, operand(f, a), operand(g, b));
      const value = evaluator({ variable: (name) => (name === 'a' ? x : y), read: meaningOf });
      const [abstracted, ...facts] = abstractArithmetic([term]);
      expect(value(abstracted)).toBe(value(term));
      expect(facts.filter((fact) => value(fact) !== 1n)).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test.each([
  ['operands swapped', binary('mul', sext(a, 64), sext(b, 64)), binary('mul', sext(b, 64), sext(a, 64))],
  ['a wider product', binary('mul', zext(a, 64), zext(b, 64)), slice(binary('mul', zext(a, 66), zext(b, 66)), 63, 0)],
  ['a signed divider with a zero on top', binary('udiv', a, b), slice(binary('sdiv', zext(a, 33), zext(b, 33)), 31, 0)],
])('arithmetic is proved equal with %s', async (_, first, second) => {
  expect((await solve([ne(first, second)], { abstract: true, seconds: 60 })).status).toBe('unsat');
});

test('a query that Z3 cannot read is unknown and not sat, and the next is answered', async () => {
  expect(await submit({ text: '(assert (nonsense', widths: [] }, {})).toMatchObject({
    status: 'unknown',
    reason: expect.stringContaining('the solver failed'),
  });
  expect((await solve([eq(a, 5), TRUE], { show: [a] })).values).toEqual([5n]);
});
