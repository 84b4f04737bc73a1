/** The components of the arithmetic library that shift, count and find bits. */
import {
  add,
  bit,
  concat,
  constant,
  firstOf,
  isZero,
  mux,
  not,
  or,
  shift,
  slice,
  xor,
  zext,
} from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import { anyBit } from '../mask.js';
import { choose, erroneous, isInvalid, joined, ones, rearrange, type Signal, validUnless, zeros } from '../signal.js';
import { bitsFor, type Io, input, type Library, output, type Part, range } from './part.js';

function rotateRight(bits: Term, by: number): Term {
  return by === 0 ? bits : concat(slice(bits, by - 1, 0), slice(bits, bits.width - 1, by));
}

/** One stage for each bit of the distance, which may exceed a width that is not a power of two. */
function roll(bits: Term, distance: Term, isLeft: boolean): Term {
  return range(distance.width).reduce((rolled, stage) => {
    const by = 2 ** stage % bits.width;
    return mux(bit(distance, stage), rotateRight(rolled, isLeft ? (bits.width - by) % bits.width : by), rolled);
  }, bits);
}

const SHIFTS = {
  ll: (bits: Term, distance: Term) => shift('shl', bits, distance),
  lr: (bits: Term, distance: Term) => shift('lshr', bits, distance),
  ar: (bits: Term, distance: Term) => shift('ashr', bits, distance),
  rl: (bits: Term, distance: Term) => roll(bits, distance, true),
  rr: (bits: Term, distance: Term) => roll(bits, distance, false),
};

function shifter(attributes: Attributes): Part {
  const width = attributes.width(8);
  const move = SHIFTS[attributes.choice('shift', ['ll', 'lr', 'ar', 'rl', 'rr'])];
  const drive = (io: Io): Signal => {
    const distance = io.get('distance');
    const moved = rearrange(io.get('in'), (bits) => (isZero(bits) ? bits : move(bits, distance.value)));
    return choose(isInvalid(distance), erroneous(width), moved);
  };
  return {
    ports: [
      input('in', [-40, -10], width),
      input('distance', [-40, 10], bitsFor(width - 1)),
      output('out', [0, 0], width, drive),
    ],
  };
}

function bitAdder(attributes: Attributes): Part {
  const width = attributes.width(8);
  const count = attributes.integer('inputs', 1, 1, 32);
  const bits = bitsFor(width * count);
  const rows = count === 2 ? [-10, 10] : range(count).map((i) => 10 * (i - Math.floor((count - 1) / 2)));
  const inputs = rows.map((row, i) => input(`in${i}`, [-40, row], width));
  const population = (word: Term): Term =>
    range(word.width).reduce((total, i) => add(total, zext(bit(word, i), bits)), constant(bits, 0));
  const drive = (io: Io): Signal => {
    const all = joined(inputs.map(({ name }) => io.get(name)));
    const least = population(ones(all));
    // A bit is in error if it differs between any two counts that the invalid inputs allow.
    const differing = xor(least, population(not(zeros(all))));
    const error = range(bits).reduce((mask, by) => or(mask, shift('lshr', differing, constant(8, by))), differing);
    return { value: least, invalid: error, error };
  };
  return { ports: [...inputs, output('out', [0, 0], bits, drive)] };
}

function bitFinder(attributes: Attributes): Part {
  const width = attributes.width(8);
  const bits = bitsFor(width - 1);
  const type = attributes.choice('type', ['low1', 'high1', 'low0', 'high0']);
  const order = type.startsWith('low') ? range(width) : range(width).reverse();
  const search = (io: Io): { found: Term; index: Term; error: Term } => {
    const signal = io.get('in');
    const stops = not(type.endsWith('1') ? zeros(signal) : ones(signal));
    const first = (result: (i: number) => Term): Term =>
      firstOf(
        order.map((i) => [bit(stops, i), result(i)]),
        constant(result(0).width, 0),
      );
    return {
      found: anyBit(stops),
      index: first((i) => constant(bits, i)),
      error: first((i) => bit(signal.invalid, i)),
    };
  };
  const result = (key: 'found' | 'index') => (io: Io) => {
    const outcome = search(io);
    return validUnless(outcome[key], outcome.error, outcome.error);
  };
  return {
    ports: [
      input('in', [-40, 0], width),
      output('out', [0, 0], bits, result('index')),
      output('found', [-20, 20], 1, result('found')),
    ],
  };
}

export const BITWISE: Library = { Shifter: shifter, BitAdder: bitAdder, BitFinder: bitFinder };
