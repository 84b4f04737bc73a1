import { all, concat, constant, mux, not, repeat, resize } from '../../../core/model/build.js';
import type { Fill } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import { choose, floating, isInvalid, ones, type Signal, valid, zeros } from '../signal.js';
import { type Io, input, type Library, output, type Part, type Port, type Store } from './part.js';

export function dimensions(attributes: Attributes): [addressWidth: number, width: number] {
  return [attributes.integer('addrWidth', 8, 2, 24), attributes.width(8, 'dataWidth')];
}

/** After a header, hexadecimal words, where `12*ff` stands for twelve of them. */
export function contentsOf(attributes: Attributes): Fill[] {
  const [addressWidth, width] = dimensions(attributes);
  const text = attributes.text('contents').replace(/^\s*addr\/data:\s*\d+\s+\d+|#.*/g, '');
  const fills: Fill[] = [];
  let from = 0;
  for (const token of text.match(/\S+/g) ?? []) {
    const match = /^(?:(\d+)\*)?([\da-f]+)$/i.exec(token);
    if (!match) attributes.refuse('contents', `hexadecimal words, which "${token.slice(0, 20)}" is not`);
    const end = Math.min(from + Number(match[1] ?? 1), 2 ** addressWidth);
    const value = BigInt.asUintN(width, BigInt(`0x${match[2]}`));
    if (value !== 0n && end > from) fills.push({ from, to: end - 1, value });
    from = end;
  }
  return fills;
}

/** A word with any invalid bit is stored as all ones. */
export function storedWord(data: Signal): Term {
  return mux(isInvalid(data), constant(data.value.width, -1), data.value);
}

/** The bits of the bytes whose `lanes` are set, the lowest first. */
export function laneMask(lanes: Term[], width: number): Term {
  return resize(concat(...lanes.toReversed().map((lane) => repeat(lane, 8))), width);
}

/** A select input that floats selects. */
export function isSelected(io: Io, attributes: Attributes): Term {
  return not((attributes.text('Select') === 'low' ? ones : zeros)(io.get('select')));
}

/** With an invalid address the output stays as the last passing address left it, which only timing decides. */
export function addressedWord(io: Io, width: number): Term {
  const address = io.get('address');
  return mux(isInvalid(address), io.unknown(width), io.read(address.value, width));
}

function commonPorts(attributes: Attributes, word: (io: Io) => Signal): Port[] {
  const [addressWidth, width] = dimensions(attributes);
  return [
    input('address', [-140, 0], addressWidth),
    input('select', [-90, 40]),
    output('data', [0, 0], width, (io) => choose(isSelected(io, attributes), word(io), floating(width))),
  ];
}

function rom(attributes: Attributes): Part {
  const [, width] = dimensions(attributes);
  const contents = contentsOf(attributes);
  return {
    ports: commonPorts(attributes, (io) => valid(addressedWord(io, width))),
    store: (io) => ({ address: io.get('address').value, width, contents }),
  };
}

function ram(attributes: Attributes): Part {
  const [, width] = dimensions(attributes);
  const bus = attributes.choice('bus', ['combined', 'asynch', 'separate']);
  const word = (io: Io): Signal => {
    const stored = mux(ones(io.get('clear')), constant(width, 0), addressedWord(io, width));
    return choose(zeros(io.get('load')), floating(width), valid(stored));
  };
  const store = (io: Io): Store => {
    const [address, data] = [io.get('address'), io.get(bus === 'separate' ? 'in' : 'data')];
    const isStoring = bus === 'separate' ? not(zeros(io.get('store'))) : zeros(io.get('load'));
    const clear = ones(io.get('clear'));
    const write = {
      enable: all([isStoring, isSelected(io, attributes), not(isInvalid(address)), not(clear)]),
      value: storedWord(data),
      clear,
      edge: bus === 'asynch' ? undefined : { clock: io.get('clock'), falling: false },
    };
    return { address: address.value, width, contents: [], write };
  };
  const ports = [...commonPorts(attributes, word), input('load', [-50, 40]), input('clear', [-30, 40])];
  if (bus !== 'asynch') ports.push(input('clock', [-70, 40]));
  if (bus === 'separate') ports.push(input('store', [-110, 40]), input('in', [-140, 20], width));
  return { ports, store };
}

export const MEMORIES: Library = { ROM: rom, RAM: ram };
