/** Where the pins of a circuit appear on the box that stands for it in another circuit. */
import { FACINGS, type Facing, formatPoint, leftToRight, type Point, rotate, topToBottom } from './geometry.js';
import { type Circuit, type Component, pinsOf, pointOf } from './project.js';
import { childrenOf, numbersOf, type XmlElement } from './xml.js';

interface Appearance {
  ports: Map<Component, Point>;
  anchor: Point;
  facing: Facing;
}

/** One dimension of the default box, given the most pins on an edge along it and on an edge across it. */
function extent(along: number, across: number): { length: number; start(pins: number): number } {
  const margin = across > 0 || along === 2 ? 10 : along < 2 ? 15 : 5;
  return {
    length: along < 3 ? 30 : 10 * along + (across > 0 ? 10 : 0),
    start: (pins) => margin + 10 * Math.floor((along - pins) / 2),
  };
}

/** A pin sits on the edge opposite to the way it faces. */
function defaultAppearance(pins: Component[]): Appearance {
  const edge = (facing: Facing, order: typeof topToBottom): Component[] =>
    pins.filter((pin) => pin.attributes.facing === facing).sort((a, b) => order(a.location, b.location));
  const [left, right] = [edge('east', topToBottom), edge('west', topToBottom)];
  const [top, bottom] = [edge('south', leftToRight), edge('north', leftToRight)];
  const [rows, columns] = [Math.max(left.length, right.length), Math.max(top.length, bottom.length)];
  const [horizontal, vertical] = [extent(columns, rows), extent(rows, columns)];
  const down = (side: Component[], x: number) =>
    side.map((pin, i): [Component, Point] => [pin, [x, vertical.start(side.length) + 10 * i]]);
  const across = (side: Component[], y: number) =>
    side.map((pin, i): [Component, Point] => [pin, [horizontal.start(side.length) + 10 * i, y]]);
  const ports = [
    ...down(right, horizontal.length),
    ...across(top, 0),
    ...down(left, 0),
    ...across(bottom, vertical.length),
  ];
  return { ports: new Map(ports), anchor: ports[0]?.[1] ?? [0, 0], facing: 'east' };
}

function centreOf(shape: XmlElement): Point {
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map(
    (name) => numbersOf(shape, name, /^(-?\d{1,9}(?:\.\d+)?)$/)[0],
  );
  return [Math.round(x + width / 2), Math.round(y + height / 2)];
}

function customAppearance(drawing: XmlElement, pins: Component[]): Appearance {
  const byLocation = new Map(pins.map((pin) => [formatPoint(pin.location), pin]));
  const ports = new Map<Component, Point>();
  for (const shape of childrenOf(drawing, 'circ-port')) {
    const pin = byLocation.get(formatPoint(pointOf(shape, 'pin')));
    if (pin) ports.set(pin, centreOf(shape));
  }
  const anchor = childrenOf(drawing, 'circ-anchor').at(-1);
  const facing = FACINGS.find((name) => name === anchor?.attributes.facing) ?? 'east';
  return { ports, anchor: anchor ? centreOf(anchor) : [0, 0], facing };
}

/** Each pin's offset from the location of an instance that faces `facing`. */
export function portOffsets(circuit: Circuit, facing?: Facing): Map<Component, Point> {
  const pins = pinsOf(circuit);
  const look = circuit.appearance ? customAppearance(circuit.appearance, pins) : defaultAppearance(pins);
  const [left, top] = look.anchor;
  return new Map(
    [...look.ports].map(([pin, [x, y]]) => [pin, rotate([x - left, y - top], facing ?? 'east', look.facing)]),
  );
}
