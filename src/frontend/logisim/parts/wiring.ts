/** The wiring library. Splitters, tunnels and pull resistors only have ports here; `nets.ts` joins them up. */
import { and, bit, constant, not, repeat } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import { isEvolution } from '../dialect.js';
import { isVertical, orient, type Point } from '../geometry.js';
import { without } from '../mask.js';
import {
  choose,
  floating,
  joined,
  known,
  ones,
  pulled,
  rearrange,
  type Signal,
  sliceOf,
  valid,
  zeros,
} from '../signal.js';
import { facingPart, type Io, input, type Library, output, type Part, range } from './part.js';

/** For each bit of a splitter's combined end, the number of the end that it goes to, if any. */
export function splitterEnds(attributes: Attributes): (number | undefined)[] {
  const fanout = attributes.integer('fanout', 2, 1, attributes.maxWidth);
  const width = attributes.width(2, 'incoming');
  const evenly = range(fanout).flatMap((end) => range(Math.ceil((width - end) / fanout)).map(() => end));
  return range(width).map((i) => {
    if (attributes.text(`bit${i}`) === 'none') return undefined;
    return attributes.integer(`bit${i}`, i < fanout ? i : evenly[i], 0, fanout - 1);
  });
}

function splitter(attributes: Attributes): Part {
  const { facing } = attributes;
  const fanout = attributes.integer('fanout', 2, 1, attributes.maxWidth);
  const ends = splitterEnds(attributes);
  const appear = attributes.choice('appear', ['left', 'right', 'center', 'legacy']);
  const isOnOneSide = appear === 'left' || appear === 'right';
  const startsFar = (appear === 'left') === (facing === 'east' || facing === 'south');
  const gap = attributes.integer('spacing', 1, 1, 9);
  const middle = Math.floor((isVertical(facing) ? fanout - 1 : fanout) / 2);
  const first = isOnOneSide ? (startsFar ? -1 - gap * (fanout - 1) : 1) : -gap * middle;
  // Ends count downwards, or from right to left.
  const offset = (end: number): Point => orient([20, 10 * (first + gap * end) * (isVertical(facing) ? -1 : 1)], facing);
  const widthOf = (end: number): number => ends.filter((other) => other === end).length;
  return {
    ports: [
      input('combined', [0, 0], ends.length),
      ...range(fanout).map((end) => input(`${end}`, offset(end), widthOf(end))),
    ],
  };
}

function bitExtender(attributes: Attributes): Part {
  const [from, to] = [attributes.width(8, 'in_width'), attributes.width(16, 'out_width')];
  const type = attributes.choice('type', ['zero', 'one', 'sign', 'input']);
  const fill = (io: Io): Signal => {
    if (type === 'sign') return rearrange(io.get('in'), (bits) => bit(bits, from - 1));
    return type === 'input' ? io.get('fill') : known(1, type === 'one' ? 1 : 0);
  };
  const drive = (io: Io): Signal => {
    if (to <= from) return sliceOf(io.get('in'), to - 1, 0);
    return joined([rearrange(fill(io), (bits) => repeat(bits, to - from)), io.get('in')]);
  };
  const ports = [input('in', [-40, 0], from), output('out', [0, 0], to, drive)];
  return { ports: type === 'input' ? [...ports, input('fill', [-20, -20])] : ports };
}

/** A switch that is neither on nor off turns whatever is driven into an error. */
function passGate(attributes: Attributes, gates: string[], state: (io: Io) => { on: Term; off: Term }): Part {
  const width = attributes.width(1);
  const side = attributes.choice('gate', ['tl', 'br']) === 'tl' ? -20 : 20;
  const drive = (io: Io): Signal => {
    const [source, { on, off }] = [io.get('in'), state(io)];
    const all = floating(width);
    const spoilt = { ...all, error: without(all.invalid, without(source.invalid, source.error)) };
    return choose(on, source, choose(off, all, spoilt));
  };
  return facingPart(attributes.facing, [
    input('in', [-40, 0], width),
    ...gates.map((name, i) => input(name, [-20, i === 0 ? side : -side])),
    output('out', [0, 0], width, drive),
  ]);
}

function transistor(attributes: Attributes): Part {
  const [on, off] = attributes.choice('type', ['p', 'n']) === 'p' ? [zeros, ones] : [ones, zeros];
  return passGate(attributes, ['gate'], (io) => ({ on: on(io.get('gate')), off: off(io.get('gate')) }));
}

function transmissionGate(attributes: Attributes): Part {
  return passGate(attributes, ['p', 'n'], (io) => ({
    on: and(zeros(io.get('p')), ones(io.get('n'))),
    off: and(ones(io.get('p')), zeros(io.get('n'))),
  }));
}

function clock(attributes: Attributes): Part {
  const timing = ['lowDuration', 'highDuration'].map((name) => attributes.integer(name, 1, 1)).join(':');
  return { ports: [output('out', [0, 0], 1, (io) => valid(io.clock(timing)))] };
}

export function source(signal: Signal): Part {
  return { ports: [output('out', [0, 0], signal.value.width, () => signal)] };
}

export function terminal(width: number): Part {
  return { ports: [input('in', [0, 0], width)] };
}

export function isOutputPin(attributes: Attributes): boolean {
  return attributes.flag('output') || attributes.text('type') === 'output';
}

/** Unlike a pull resistor, a pin's pull also mends error bits. Not so in Logisim-evolution, which pulls down by default. */
function pin(attributes: Attributes): Part {
  const width = attributes.width(1);
  if (isOutputPin(attributes)) return terminal(width);
  const { dialect } = attributes;
  const pull =
    /^pull(up|down)$/.exec(attributes.text('behavior'))?.[1] ?? attributes.choice('pull', ['none', 'up', 'down']);
  const drive = (io: Io): Signal => {
    const given = io.outside(width);
    if (!isEvolution(dialect)) return pull === 'none' ? given : valid(pull === 'up' ? not(zeros(given)) : ones(given));
    const floats = pull === 'none' && (attributes.flag('tristate') || isEvolution(dialect, 40000));
    return floats ? given : pulled(given, known(width, pull === 'up' ? -1 : 0));
  };
  return { ports: [output('out', [0, 0], width, drive)] };
}

export const WIRING: Library = {
  Pin: pin,
  Splitter: splitter,
  Tunnel: (attributes) => terminal(attributes.width(1)),
  'Pull Resistor': () => terminal(0),
  Probe: () => terminal(0),
  Clock: clock,
  Constant: (attributes) => source(valid(constant(attributes.width(1), attributes.bits('value', 1)))),
  Power: (attributes) => source(known(attributes.width(1), -1)),
  Ground: (attributes) => source(known(attributes.width(1), 0)),
  'Bit Extender': bitExtender,
  Transistor: transistor,
  'Transmission Gate': transmissionGate,
};
