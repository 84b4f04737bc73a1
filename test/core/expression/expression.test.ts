import { describe, expect, test } from 'vitest';
import { elaborate, elaborateTo } from '../../../src/core/expression/elaborate.js';
import { parseExpression } from '../../../src/core/expression/parser.js';
import { fileSnippet } from '../../../src/core/input/diagnostic.js';
import { constant } from '../../../src/core/model/build.js';

const values = new Map([
  ['a', constant(32, 0x80000001)],
  ['b', constant(32, 2)],
  ['imm', constant(16, 0xfffe)],
  ['ALU.zero', constant(1, 1)],
]);
const scope = { value: (name) => values.get(name), names: () => values.keys() };
const parse = (text) => parseExpression(fileSnippet('f.yaml', text));

describe('expressions', () => {
  test.each([
    ['a + b * 3', 32, 0x80000007n],
    ['b + 4 + (sext(imm) << 2)', 32, 0xfffffffen],
    ['zext(imm)', 32, 0xfffen],
    ['sext(a, 64) * sext(b, 64)', 64, 0xffffffff00000002n],
    ['a < b', 1, 0n],
    ['$signed(a) < $signed(b)', 1, 1n],
    ['signed(a) >= 0', 1, 0n],
    ['signed(a) / signed(b)', 32, 0xc0000001n],
    ['a >>> 4', 32, 0xf8000000n],
    ['a >> b[4:0]', 32, 0x20000000n],
    ["{imm[3:0], {2{2'b01}}}", 8, 0xe5n],
    ['a[b * 8 + 8 +: 8]', 8, 0x80n],
    ['ALU.zero ? -1 : imm', 16, 0xffffn],
    ['^a || !b', 1, 0n],
    ['~&imm & |imm', 1, 1n],
    ['countones(imm)', 32, 15n],
  ])('%s', (text, width, value) => {
    expect(elaborate(parse(text), scope)).toMatchObject({ op: 'const', width, value });
  });

  test.each([
    ['a + imm', /f.yaml:1:3: .*32 and 16 bits\n.*zext/],
    ['a +\n  bb', /f.yaml:2:3: .*"bb"\n.*did you mean "b"/],
    ['{a, 0}', /1:5: .*no width/],
    ['a[32]', /32 is out of range/],
    ['signed(a) < b', /only one side/],
    ["2'b101", /does not fit/],
    ['imm[1:0] == 10', /10 does not fit in 2 bits\n.*binary is 2'b/],
    ['a ＋ b', /U\+FF0B/],
    ['(a', /expected "\)", but found the end/],
    [`${'('.repeat(5000)}a`, /nested more than/],
  ])('rejects case %#', (text, message) => {
    expect(() => elaborate(parse(text), scope)).toThrow(message);
  });

  test('a target width sizes plain numbers and is enforced on the rest', () => {
    expect(elaborateTo(parse('31'), scope, 5, 'A3')).toBe(constant(5, 31));
    expect(() => elaborateTo(parse('imm'), scope, 5, 'A3')).toThrow(/A3 needs 5 bits, but this has 16\n.*\[4:0\]/);
  });
});
