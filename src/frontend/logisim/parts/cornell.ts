/** The parts of Cornell's `cs3410.jar`, which other courses use too. */
import {
  add,
  all,
  and,
  binary,
  bit,
  constant,
  eq,
  FALSE,
  firstOf,
  mux,
  ne,
  not,
  or,
  shift,
  slice,
  slt,
  zext,
} from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import {
  choose,
  erroneous,
  floating,
  hasError,
  isInvalid,
  ones,
  type Signal,
  valid,
  validUnless,
  zeros,
} from '../signal.js';
import { addressedWord, laneMask, storedWord } from './memories.js';
import { type Io, input, type Library, output, type Part, range, type Store } from './part.js';
import { keptBits } from './registers.js';

/** The ROM takes a whole byte address, of which a program has no use for the top. */
const PROGRAM_ADDRESS_BITS = 22;

function registerFile(attributes: Attributes): Part {
  const trigger = attributes.choice('trigger', ['rising', 'falling', 'high', 'low']);
  const operand =
    (port: string) =>
    (io: Io): Signal =>
      choose(isInvalid(io.get(port)), erroneous(32), valid(io.read(io.get(port).value, 32)));
  const store = (io: Io): Store => {
    const [target, clock] = [io.get('rW'), io.get('clock')];
    const isOpen = trigger === 'high' ? [ones(clock)] : trigger === 'low' ? [zeros(clock)] : [];
    const write = {
      enable: all([not(zeros(io.get('enable'))), not(isInvalid(target)), ne(target.value, 0), ...isOpen]),
      value: keptBits(io, io.get('W')),
      clear: FALSE,
      edge: isOpen.length > 0 ? undefined : { clock, falling: trigger === 'falling' },
    };
    return { address: target.value, reads: [io.get('rA').value, io.get('rB').value], width: 32, contents: [], write };
  };
  const ports = [
    input('W', [-160, -10], 32),
    input('enable', [-120, 90]),
    input('clock', [-160, 80]),
    ...Object.entries({ rW: -90, rA: -50, rB: -30 }).map(([name, x]) => input(name, [x, 90], 5)),
    output('A', [0, -50], 32, operand('rA')),
    output('B', [0, 50], 32, operand('rB')),
  ];
  return { ports, store };
}

/** Its contents are assembly, which a check replaces anyway. */
function programRom(): Part {
  const address = (io: Io): Term => slice(io.get('pc').value, PROGRAM_ADDRESS_BITS + 1, 2);
  const word = (io: Io): Signal => choose(isInvalid(io.get('pc')), erroneous(32), valid(io.read(address(io), 32)));
  return {
    ports: [input('pc', [-230, 60], 32), output('data', [0, 0], 32, word)],
    store: (io) => ({ address: address(io), width: 32, contents: [] }),
  };
}

function ram(attributes: Attributes): Part {
  const selected = (io: Io): Term => {
    const open = not(zeros(io.get('select')));
    return laneMask(
      range(4).map((lane) => bit(open, lane)),
      32,
    );
  };
  const word = (io: Io): Signal => {
    const stored = valid(mux(ones(io.get('clear')), constant(32, 0), addressedWord(io, 32)));
    return choose(zeros(io.get('load')), floating(32), { ...stored, invalid: not(selected(io)) });
  };
  const store = (io: Io): Store => {
    const [address, clear] = [io.get('address'), ones(io.get('clear'))];
    const write = {
      enable: all([not(zeros(io.get('store'))), ne(selected(io), 0), not(isInvalid(address)), not(clear)]),
      value: storedWord(io.get('in')),
      mask: selected(io),
      clear,
      edge: { clock: io.get('clock'), falling: false },
    };
    return { address: address.value, width: 32, contents: [], write };
  };
  const ports = [
    input('address', [-140, 0], attributes.integer('addrWidth', 20, 2, 24)),
    input('in', [-140, 20], 32),
    input('select', [-90, 40], 4),
    ...Object.entries({ store: -110, clock: -70, load: -50, clear: -30 }).map(([name, x]) => input(name, [x, 40])),
    output('data', [0, 0], 32, word),
  ];
  return { ports, store };
}

/** An input with an invalid bit counts as -1. */
function alu(): Part {
  const result = (io: Io): Signal => {
    const [a, b, distance] = ['A', 'B', 'distance'].map((port) => storedWord(io.get(port)));
    const positive = slt(constant(32, 0), a);
    const [left, sum, difference] = [shift('shl', b, distance), add(a, b), binary('sub', a, b)];
    const results = [
      ...[left, left, sum, sum, shift('lshr', b, distance), shift('ashr', b, distance), difference, difference],
      ...[and(a, b), eq(a, b), or(a, b), ne(a, b), binary('xor', a, b), positive, not(or(a, b)), not(positive)],
    ];
    const cases = results.map((value, code) => [eq(io.get('op').value, code), zext(value, 32)] as const);
    return valid(mux(isInvalid(io.get('op')), constant(32, 0), firstOf(cases, constant(32, 0))));
  };
  const inputs = [input('A', [-30, -30], 32), input('B', [-30, 30], 32), input('op', [-10, 40], 4)];
  return { ports: [...inputs, input('distance', [10, 30], 5), output('out', [30, 0], 32, result)] };
}

function incrementer(attributes: Attributes): Part {
  const width = attributes.width(8);
  const next = (signal: Signal): Signal => validUnless(add(signal.value, 1), isInvalid(signal), hasError(signal));
  return { ports: [input('in', [-30, 0], width), output('out', [0, 0], width, (io) => next(io.get('in')))] };
}

export const CORNELL: Library = {
  RegisterFile: registerFile,
  MIPSProgramROM: programRom,
  'MIPS RAM': ram,
  'Mips ALU': alu,
  Incrementer: incrementer,
  'LCD Video': () => ({ ports: [] }),
};
