/** The components of the memory library that hold a word or a bit. */
import {
  add,
  all,
  and,
  any,
  constant,
  eq,
  FALSE,
  mux,
  not,
  or,
  slt,
  sub,
  TRUE,
  xor,
  zext,
} from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import { choose, isInvalid, ones, type Signal, valid, zeros } from '../signal.js';
import { type Cell, type Io, input, type Library, output, type Part, type Port, range, type Write } from './part.js';

const EDGES = ['rising', 'falling'] as const;
const TRIGGERS = [...EDGES, 'high', 'low'] as const;
type Trigger = (typeof TRIGGERS)[number];

/** A cell that takes `write` when its `clock` port triggers it, unless `forced` overrules that. */
function cell(io: Io, name: string, trigger: Trigger, write: Write, forced: Write): Cell {
  const clock = io.get('clock');
  const { width } = write.value;
  if (trigger === 'rising' || trigger === 'falling') {
    return { name, width, forced, clocked: { ...write, clock, falling: trigger === 'falling' } };
  }
  const isOpen = and(trigger === 'high' ? ones(clock) : zeros(clock), write.enable);
  const value = mux(forced.enable, forced.value, write.value);
  return { name, width, forced: { enable: or(forced.enable, isOpen), value } };
}

function clearing(io: Io, width: number): Write {
  return { enable: ones(io.get('clear')), value: constant(width, 0) };
}

/** An enable input counts as 1 unless it is 0. */
function isEnabled(io: Io): Term {
  return not(zeros(io.get('enable')));
}

function wordPorts(width: number): Port[] {
  return [
    input('D', [-30, 0], width),
    input('enable', [-30, 10]),
    input('clock', [-20, 20]),
    input('clear', [-10, 20]),
    output('Q', [0, 0], width, (io) => valid(io.held('Q', width))),
  ];
}

/** It keeps its value when any bit of its input is invalid. */
function register(attributes: Attributes): Part {
  const width = attributes.width(8);
  const trigger = attributes.choice('trigger', TRIGGERS);
  const cells = (io: Io): Cell[] => {
    const data = io.get('D');
    const write = { enable: and(isEnabled(io), not(isInvalid(data))), value: data.value };
    return [cell(io, 'Q', trigger, write, clearing(io, width))];
  };
  return { ports: wordPorts(width), cells };
}

/** With `load` and `enable` both set it counts down. */
function counter(attributes: Attributes): Part {
  const width = attributes.width(8);
  const trigger = attributes.choice('trigger', EDGES);
  const onGoal = attributes.choice('ongoal', ['wrap', 'stay', 'continue', 'load']);
  const [zero, max] = [constant(width, 0), constant(width, attributes.integer('max', 0xff))];
  const isLoading = (io: Io): Term => ones(io.get('load'));
  const isAtGoal = (io: Io): Term => eq(io.held('Q', width), mux(and(isLoading(io), isEnabled(io)), zero, max));
  const cells = (io: Io): Cell[] => {
    const [count, data] = [io.held('Q', width), io.get('D')];
    const given = mux(isInvalid(data), zero, data.value);
    const loaded = mux(slt(zext(max, 32), zext(given, 32)), and(given, max), given);
    const stepped = mux(isLoading(io), sub(count, 1), add(count, 1));
    const atGoal = { wrap: mux(isLoading(io), max, zero), stay: count, continue: stepped, load: loaded }[onGoal];
    const value = mux(isEnabled(io), mux(isAtGoal(io), atGoal, stepped), loaded);
    return [cell(io, 'Q', trigger, { enable: or(isEnabled(io), isLoading(io)), value }, clearing(io, width))];
  };
  const carry = output('carry', [0, 10], 1, (io) => valid(and(isAtGoal(io), not(ones(io.get('clear'))))));
  return { ports: [...wordPorts(width), input('load', [-30, -10]), carry], cells };
}

function flipFlop(trigger: Trigger, inputs: string[], next: (inputs: Term[], held: Term) => Write): Part {
  const cells = (io: Io): Cell[] => {
    const signals = inputs.map((name) => io.get(name));
    const { enable, value } = next(signals.map(ones), io.held('Q', 1));
    const isValid = not(any(signals.map(isInvalid)));
    const [clear, preset] = [ones(io.get('clear')), ones(io.get('preset'))];
    const write = { enable: all([isEnabled(io), isValid, enable]), value };
    return [cell(io, 'Q', trigger, write, { enable: or(clear, preset), value: not(clear) })];
  };
  const left = inputs.length === 1 ? ['clock', undefined, inputs[0]] : [inputs[0], 'clock', inputs[1]];
  return {
    ports: [
      ...left.flatMap((name, row) => (name ? [input(name, [-40, 10 * row])] : [])),
      ...['clear', 'enable', 'preset'].map((name, i) => input(name, [-10 * (i + 1), 30])),
      output('Q', [0, 0], 1, (io) => valid(io.held('Q', 1))),
      output('notQ', [0, 20], 1, (io) => valid(not(io.held('Q', 1)))),
    ],
    cells,
  };
}

/** Unlike the others, it stores invalid bits as they come. */
function shiftRegister(attributes: Attributes): Part {
  const width = attributes.width(1);
  const length = attributes.integer('length', 8, 1, 32);
  const isParallel = attributes.flag('parallel', true);
  const trigger = attributes.choice('trigger', EDGES);
  const stage = (io: Io, i: number): Signal => ({
    value: io.held(`value${i}`, width),
    invalid: io.held(`invalid${i}`, width),
    error: io.held(`error${i}`, width),
  });
  const cells = (io: Io): Cell[] =>
    range(length).flatMap((i) => {
      const shifted = i === 0 ? io.get('in') : stage(io, i - 1);
      const isLoading = isParallel ? ones(io.get('load')) : FALSE;
      const next = isParallel ? choose(isLoading, io.get(`D${i}`), shifted) : shifted;
      const enable = or(isLoading, isEnabled(io));
      return Object.entries(next).map(([key, value]) =>
        cell(io, key + i, trigger, { enable, value }, clearing(io, width)),
      );
    });
  const taps = range(length).flatMap((i) => [
    input(`D${i}`, [20 + 10 * i, -20], width),
    output(`Q${i}`, [20 + 10 * i, 20], width, (io) => stage(io, i)),
  ]);
  const ports = [
    input('enable', [0, -10]),
    input('in', [0, 0], width),
    input('clock', [0, 10]),
    input('clear', [10, 20]),
    output('out', [isParallel ? 20 + 10 * length : 30, 0], width, (io) => stage(io, length - 1)),
  ];
  return { ports: isParallel ? [...ports, input('load', [10, -20]), ...taps] : ports, cells };
}

function random(attributes: Attributes): Part {
  const width = attributes.width(8);
  const controls = [input('clock', [-30, -10]), input('enable', [-30, 10]), input('clear', [-20, 20])];
  return { ports: [...controls, output('out', [0, 0], width, (io) => valid(io.unknown(width)))] };
}

export const REGISTERS: Library = {
  Register: register,
  Counter: counter,
  'Shift Register': shiftRegister,
  Random: random,
  'D Flip-Flop': (attributes) =>
    flipFlop(attributes.choice('trigger', TRIGGERS), ['D'], ([d]) => ({ enable: TRUE, value: d })),
  'T Flip-Flop': (attributes) =>
    flipFlop(attributes.choice('trigger', EDGES), ['T'], ([t], held) => ({ enable: t, value: not(held) })),
  'J-K Flip-Flop': (attributes) =>
    flipFlop(attributes.choice('trigger', EDGES), ['J', 'K'], ([j, k], held) => ({
      enable: TRUE,
      value: mux(held, not(k), j),
    })),
  'S-R Flip-Flop': (attributes) =>
    flipFlop(attributes.choice('trigger', TRIGGERS), ['S', 'R'], ([s, r]) => ({ enable: xor(s, r), value: s })),
};
