import fc from 'fast-check';
import { expect, test } from 'vitest';
import { minimalCover } from '../../../src/analysis/minimize/cover.js';
import { proveControllers } from '../../../src/analysis/prove/control/control.js';
import { minimizeDesign } from '../../../src/cli/minimizing.js';
import { loadYamlPart } from '../../../src/frontend/yaml/load.js';
import { save } from '../../frontend/yaml/support.js';

const POINTS = [...Array(16).keys()];
const CUBES = POINTS.flatMap((mask) =>
  POINTS.filter((value) => (value & ~mask) === 0).map((value) => ({ mask, value })),
);
const pointsOf = ({ mask, value }) => POINTS.reduce((set, point) => set | (((point & mask) === value) << point), 0);
const costOf = ({ mask }) => 100 + mask.toString(2).replaceAll('0', '').length;

/** By trying every way to cover the lowest point that is still open. */
function cheapest(open, usable, known = new Map([[0, 0]])) {
  if (!known.has(open)) {
    const covering = usable.filter(({ points }) => points & open & -open);
    known.set(open, Math.min(...covering.map(({ points, cost }) => cost + cheapest(open & ~points, usable, known))));
  }
  return known.get(open);
}

test('a cover is right, and as small as exhaustive search finds', () => {
  const truthTable = fc.array(fc.constantFrom('0', '1', '1', 'x'), { minLength: 16, maxLength: 16 });
  const property = fc.property(truthTable, (values) => {
    const [on, off] = ['1', '0'].map((digit) =>
      POINTS.filter((p) => values[p] === digit).map((value) => ({ mask: 15, value })),
    );
    const union = (cubes) => cubes.reduce((set, cube) => set | pointsOf(cube), 0);
    const { cubes } = minimalCover(on, off);
    expect([union(cubes) & union(on), union(cubes) & union(off)]).toEqual([union(on), 0]);
    const usable = CUBES.map((cube) => ({ points: pointsOf(cube), cost: costOf(cube) })).filter(
      ({ points }) => !(points & union(off)),
    );
    expect(cubes.reduce((sum, cube) => sum + costOf(cube), 0)).toBe(cheapest(union(on), usable));
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test.each([{}, { verilog: true, freeUndefined: true }])(
  'what it prints with %j reads back as an equal form',
  async (options) => {
    const { text, verdict } = await minimizeDesign('case-decoder', options);
    expect(verdict).toBe('pass');
    const file = save(`extends: case-decoder\ncontrol:\n  equations: |\n${text.replace(/^/gm, '    ')}\n`);
    const { proofs, warnings } = await proveControllers(loadYamlPart(file), {});
    expect(proofs).toContainEqual(
      expect.objectContaining({ name: 'controller: equations equals table', status: 'proved' }),
    );
    expect(warnings).toEqual([]);
  },
);

test('undefined opcodes stay 0 unless they are set free, and nop stays 0 even then', async () => {
  const file = save(`
    inputs: Op[5:0]
    control:
      table: |
               ori     lw      sw
        Op     001101  100011  101011
        Write  1       1       0
        Load   0       1       x`);
  expect((await minimizeDesign(file, {})).equations[1]).toBe('Load = Op5 ~Op4 ~Op2 Op1 Op0');
  const { equations } = await minimizeDesign(file, { freeUndefined: true });
  expect(equations).toEqual([
    expect.stringMatching(/^Write = Op2 \+ .*~Op3/),
    expect.stringMatching(/^Load = Op[15]$/),
  ]);
});

test('a design without a table is refused', async () => {
  await expect(minimizeDesign('examples/single-cycle', {})).rejects.toThrow('there is no control table here');
});
