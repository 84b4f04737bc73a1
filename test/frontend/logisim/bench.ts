/** A circuit that feeds many components with seeded random inputs and shows all their outputs. */
import { addTimer } from './oracle.js';
import { portsOf, Sketch } from './sketch.js';

export const PERIODS = 40;
const SOURCES_PER_WIDTH = 6;

export class Bench extends Sketch {
  sources = new Set();
  seed = 1;
  parts = 0;

  constructor() {
    super();
    addTimer(this, PERIODS);
  }

  random(limit) {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.seed / 2 ** 32) * limit);
  }

  word(width) {
    const edges = [0, 1, 2 ** width - 1, 2 ** (width - 1)];
    return width > 2 && this.random(4) === 0 ? edges[this.random(4)] : this.random(2 ** width);
  }

  rom(net, width, words) {
    const contents = `addr/data: 8 ${width}\n${words.map((word) => (word >>> 0).toString(16)).join(' ')}\n`;
    this.add('ROM', { dataWidth: width, contents }, { address: 'step', data: net });
  }

  /** One open-drain buffer drives the ones and another the zeros, so a bit floats or clashes where they differ. */
  fourValued(net, width) {
    const [high, low] = [[], []];
    for (let period = 0; period < PERIODS; period++) {
      const word = this.word(width);
      const spoilt = period < PERIODS / 2 ? 0 : [0, 0, 2 ** this.random(width), this.word(width)][this.random(4)];
      const floats = this.random(2) === 0 ? spoilt : this.word(width) & spoilt;
      high.push((word | spoilt) & ~floats & (2 ** width - 1));
      low.push((word & ~spoilt) | floats);
    }
    this.rom(`${net} high`, width, high);
    this.rom(`${net} low`, width, low);
    this.add('Buffer', { width, out: 'Z1' }, { in: `${net} high`, out: net });
    this.add('Buffer', { width, out: '0Z' }, { in: `${net} low`, out: net });
  }

  /** A `plain` net is always 0 or 1, and a `rare` one is seldom 1. */
  source(width, kind = 'any', index = this.random(SOURCES_PER_WIDTH)) {
    const net = `${kind} ${width} ${index}`;
    if (this.sources.has(net)) return net;
    this.sources.add(net);
    const word = () => (kind === 'rare' ? Number(this.random(8) === 0) : this.word(width));
    if (kind === 'any') this.fourValued(net, width);
    else this.rom(net, width, Array.from({ length: PERIODS }, word));
    return net;
  }

  show(name, width) {
    this.output(name, width);
    return name;
  }

  /** `nets` overrides the random source of some inputs; an empty name leaves one unconnected. */
  test(kind, attributes = {}, nets = {}) {
    const title = [kind, ...Object.entries(attributes).flat(), this.parts++].join('_').replace(/\W+/g, '_');
    const first = this.random(SOURCES_PER_WIDTH);
    const connected = portsOf(kind, attributes).map(({ name, width, drive }, i) => {
      const chosen = () =>
        drive ? this.show(`${title}_${name}`, width) : this.source(width, 'any', (first + i) % SOURCES_PER_WIDTH);
      return [name, nets[name] ?? chosen()];
    });
    this.add(kind, attributes, Object.fromEntries(connected));
  }
}

/** Every combination of the listed values. */
export function combinations(choices) {
  return Object.entries(choices).reduce(
    (partial, [name, values]) => partial.flatMap((one) => values.map((value) => ({ ...one, [name]: value }))),
    [{}],
  );
}
