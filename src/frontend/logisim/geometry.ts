/** Points on Logisim's canvas, where y grows downwards. Offsets are written for a component that faces east. */

export type Point = readonly [x: number, y: number];

/** Clockwise. */
export const FACINGS = ['east', 'south', 'west', 'north'] as const;
export type Facing = (typeof FACINGS)[number];

export function formatPoint([x, y]: Point): string {
  return `(${x},${y})`;
}

export function translate([x, y]: Point, [dx, dy]: Point): Point {
  return [x + dx, y + dy];
}

export function isVertical(facing: Facing): boolean {
  return facing === 'north' || facing === 'south';
}

export function rotate(offset: Point, facing: Facing, from: Facing = 'east'): Point {
  let [x, y] = offset;
  const turns = (FACINGS.indexOf(facing) - FACINGS.indexOf(from) + 4) % 4;
  for (let turn = 0; turn < turns; turn++) [x, y] = [-y, x];
  return [x, y];
}

/** Most components turn without changing the order of their ports: top to bottom becomes left to right. */
export function orient([x, y]: Point, facing: Facing): Point {
  return rotate([x, facing === 'south' || facing === 'west' ? -y : y], facing);
}

export function topToBottom(a: Point, b: Point): number {
  return a[1] - b[1] || a[0] - b[0];
}

export function leftToRight(a: Point, b: Point): number {
  return a[0] - b[0] || a[1] - b[1];
}
