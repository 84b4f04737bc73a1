/** Draws the part of a Logisim circuit around a component, where the user drew it. Each component is a box around its ports. */
import { InputError, type Position } from '../../core/input/diagnostic.js';
import { type Point, translate } from '../../frontend/logisim/geometry.js';
import { connect, type Placed } from '../../frontend/logisim/nets.js';
import { readProject } from '../../frontend/logisim/project.js';
import { type Content, type Markup, markup } from '../markup.js';

/** How far the drawing reaches from the suspect, and how much it is enlarged. */
const REACH = [260, 150];
const ZOOM = 1.5;
const LEAST_SIDE = 14;
const CHARACTER = 5;
/** Where the body of a component with one port lies, by its facing. */
const BEHIND: Record<string, Point> = { east: [-1, 0], west: [1, 0], north: [0, 1], south: [0, -1] };

function portsOf({ component, part }: Placed): Point[] {
  return part.ports.map(({ offset }) => translate(component.location, offset));
}

function captionOf({ component: { kind, label, attributes } }: Placed): string {
  if (kind === 'Splitter') return '';
  return kind === 'Constant'
    ? attributes.text('value') || '0x1'
    : label || kind.replace(' Gate', '').replace('Multiplexer', 'MUX');
}

function boxOf(placed: Placed): [x: number, y: number, width: number, height: number] {
  const ports = portsOf(placed);
  const { location, attributes, kind } = placed.component;
  const [xs, ys] = [0, 1].map((axis) => [location, ...ports].map((point) => point[axis]));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [across, down] = [Math.max(...xs) - left, Math.max(...ys) - top];
  if (ports.length > 1) return [left - (across > 0 ? 0 : 5), top - 5, across || 10, down + 10];
  const width = Math.max(LEAST_SIDE, CHARACTER * captionOf(placed).length + 4);
  const [dx, dy] = BEHIND[attributes.text('facing') || (kind === 'Tunnel' ? 'west' : 'east')] ?? BEHIND.east;
  return [left + ((dx - 1) * width) / 2, top + ((dy - 1) * LEAST_SIDE) / 2, width, LEAST_SIDE];
}

function draw(placed: Placed, isSuspect: boolean): Markup {
  const [x, y, width, height] = boxOf(placed);
  const dots = portsOf(placed).map(([cx, cy]) => markup`<circle cx="${cx}" cy="${cy}" r="1.5"/>`);
  return markup`<rect class="${isSuspect ? 'suspect' : ''}" x="${x}" y="${y}" width="${width}" height="${height}" rx="2"/>${dots}<text x="${x + width / 2}" y="${y + height / 2 + 3}" text-anchor="middle">${captionOf(placed)}</text>\n`;
}

export function renderSchematic(at: Position): Content {
  try {
    const isSuspect = (other: Position): boolean => other.line === at.line && other.column === at.column;
    const circuit = [...readProject(at.file).circuits.values()].find(({ components }) =>
      components.some((each) => isSuspect(each.at)),
    );
    const all = circuit ? connect(circuit).filter((placed) => placed.part.ports.length > 0) : [];
    const suspect = all.find(({ component }) => isSuspect(component.at));
    if (!circuit || !suspect) return undefined;
    const [x, y] = suspect.component.location;
    const near = all.filter(
      (placed) =>
        placed !== suspect &&
        portsOf(placed).some(([px, py]) => Math.abs(px - x) < 2 * REACH[0] && Math.abs(py - y) < 2 * REACH[1]),
    );
    const wires = circuit.wires.map(([from, to]) => `M${from.join(' ')}L${to.join(' ')}`).join('');
    const view = [x - REACH[0], y - REACH[1], 2 * REACH[0], 2 * REACH[1]];
    return markup`<svg class="schematic" role="img" aria-label="${at.detail}" viewBox="${view.join(' ')}" width="${ZOOM * view[2]}" height="${ZOOM * view[3]}"><path d="${wires}"/>${near.map((placed) => draw(placed, false))}${draw(suspect, true)}</svg>`;
  } catch (error) {
    // The file may have changed since it was checked.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
