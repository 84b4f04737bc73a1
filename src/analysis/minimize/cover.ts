/** Exact two-level minimisation: the fewest products, and among those the fewest literals. */

/** The inputs for which `(input & mask) === value`. A product term has a literal for each bit of its mask. */
export interface Cube {
  mask: number;
  value: number;
}

/** The search for a cover gives up proving it minimal after this many steps. */
const MAX_STEPS = 2_000_000;

function meets(a: Cube, b: Cube): boolean {
  return ((a.value ^ b.value) & a.mask & b.mask) === 0;
}

function contains(outer: Cube, inner: Cube): boolean {
  return (outer.mask & ~inner.mask) === 0 && meets(outer, inner);
}

function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) bits.push(rest & -rest);
  return bits;
}

function literalCount({ mask }: Cube): number {
  return bitsOf(mask).length;
}

/** Every largest cube that meets `on` and avoids `off`: the prime implicants that can be of use. */
function primes(on: Cube[], off: Cube[]): Cube[] {
  let cubes: Cube[] = [{ mask: 0, value: 0 }];
  for (const zero of off) {
    const kept = cubes.filter((cube) => !meets(cube, zero));
    const split = cubes
      .filter((cube) => meets(cube, zero))
      .flatMap(({ mask, value }) =>
        bitsOf(zero.mask & ~mask).map((bit) => ({ mask: mask | bit, value: value | (bit & ~zero.value) })),
      )
      .filter((cube) => on.some((one) => meets(cube, one)))
      .sort((a, b) => literalCount(a) - literalCount(b));
    for (const cube of split) if (!kept.some((other) => contains(other, cube))) kept.push(cube);
    cubes = kept;
  }
  return cubes;
}

/** For each piece of `on` that no prime cuts through, the primes that cover it. A cover takes one of each list. */
function demands(on: Cube[], candidates: Cube[]): number[][] {
  const found = new Map<string, number[]>();
  const visit = (piece: Cube, near: number[]): void => {
    const touching = near.filter((index) => meets(candidates[index], piece));
    const cutting = touching.find((index) => !contains(candidates[index], piece));
    if (cutting === undefined) return void found.set(touching.join(), touching);
    const [bit] = bitsOf(candidates[cutting].mask & ~piece.mask);
    for (const value of [piece.value, piece.value | bit]) visit({ mask: piece.mask | bit, value }, touching);
  };
  for (const one of on) visit(one, [...candidates.keys()]);
  // Whatever meets a demand also meets those that offer more.
  const needed: number[][] = [];
  for (const demand of [...found.values()].sort((a, b) => a.length - b.length)) {
    if (!needed.some((smaller) => smaller.every((index) => demand.includes(index)))) needed.push(demand);
  }
  return needed;
}

/** The cheapest choice that has a member of every demand, by branch and bound. Demands list the cheapest first. */
function cheapestChoice(all: number[][], costs: number[]): { chosen: number[]; exact: boolean } {
  let best = { chosen: [] as number[], cost: Infinity };
  let steps = 0;
  const lowerBound = (open: number[][]): number => {
    const taken = new Set<number>();
    let bound = 0;
    for (const demand of open) {
      if (demand.some((index) => taken.has(index))) continue;
      for (const index of demand) taken.add(index);
      bound += costs[demand[0]];
    }
    return bound;
  };
  const search = (open: number[][], chosen: number[], cost: number): void => {
    if (open.some((demand) => demand.length === 0) || cost + lowerBound(open) >= best.cost) return;
    if (open.length === 0) best = { chosen, cost };
    let rest = open.toSorted((a, b) => a.length - b.length);
    for (const index of rest[0] ?? []) {
      if (++steps > MAX_STEPS && best.cost < Infinity) return;
      search(
        rest.filter((demand) => !demand.includes(index)),
        [...chosen, index],
        cost + costs[index],
      );
      rest = rest.map((demand) => demand.filter((other) => other !== index));
    }
  };
  search(all, [], 0);
  return { chosen: best.chosen, exact: steps <= MAX_STEPS };
}

/** A minimal sum of products that is 1 on all of `on` and 0 on all of `off`, which must not meet. Up to 30 inputs. */
export function minimalCover(on: Cube[], off: Cube[]): { cubes: Cube[]; exact: boolean } {
  if (on.length === 0) return { cubes: [], exact: true };
  const order = (a: Cube, b: Cube): number => literalCount(a) - literalCount(b) || b.mask - a.mask || b.value - a.value;
  const candidates = primes(on, off).sort(order);
  // One product more costs more than any number of literals.
  const costs = candidates.map((cube) => 1_000_000 + literalCount(cube));
  const { chosen, exact } = cheapestChoice(demands(on, candidates), costs);
  return { cubes: chosen.map((index) => candidates[index]).sort(order), exact };
}

/** Cubes that together hold every input outside `cubes`. */
export function complement(cubes: Cube[]): Cube[] {
  return primes([{ mask: 0, value: 0 }], cubes);
}
