/** The counter, whose control inputs each fork has changed. */
import { add, and, constant, eq, mux, not, or, slt, sub, ult, zext } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import { isEvolution } from '../dialect.js';
import { isInvalid, ones, valid, zeros } from '../signal.js';
import { storedWord } from './memories.js';
import { type Cell, type Io, input, type Library, output, type Part, relocated } from './part.js';
import { cell, clearing, EDGES, isEnabled, wordPorts } from './registers.js';

type Controls = (io: Io) => { loads: Term; steps: Term; down: Term };

/** With `load` and `enable` both set it counts down. */
const classicControls: Controls = (io) => {
  const load = ones(io.get('load'));
  return { loads: and(load, not(isEnabled(io))), steps: isEnabled(io), down: and(load, isEnabled(io)) };
};

const evolutionControls: Controls = (io) => ({
  loads: ones(io.get('load')),
  steps: isEnabled(io),
  down: zeros(io.get('top')),
});

/** The port that enables the others gives the direction here. */
const italianControls: Controls = (io) => {
  const isOn = not(zeros(io.get('top')));
  return { loads: and(isOn, ones(io.get('load'))), steps: isOn, down: ones(io.get('enable')) };
};

function counter(attributes: Attributes): Part {
  const width = attributes.width(8);
  const trigger = attributes.choice('trigger', EDGES);
  const onGoal = attributes.choice('ongoal', ['wrap', 'stay', 'continue', 'load']);
  const isEvolved = isEvolution(attributes.dialect);
  const controls = isEvolved
    ? evolutionControls
    : attributes.text('behavior') === 'new'
      ? italianControls
      : classicControls;
  const [zero, max] = [constant(width, 0), constant(width, attributes.bits('max', 0xff))];
  const isAtGoal = (io: Io): Term => eq(io.held('Q', width), mux(controls(io).down, zero, max));
  const cells = (io: Io): Cell[] => {
    const [count, data, { loads, steps, down }] = [io.held('Q', width), io.get('D'), controls(io)];
    const given = isEvolved ? storedWord(data) : mux(isInvalid(data), zero, data.value);
    const loaded = mux(isEvolved ? ult(max, given) : slt(zext(max, 32), zext(given, 32)), and(given, max), given);
    const stepped = mux(down, sub(count, 1), add(count, 1));
    const atGoal = { wrap: mux(down, max, zero), stay: count, continue: stepped, load: loaded }[onGoal];
    const value = mux(loads, loaded, mux(isAtGoal(io), atGoal, stepped));
    return [cell(io, 'Q', trigger, { enable: or(steps, loads), value }, clearing(io, width))];
  };
  const carry = output('carry', [0, 10], 1, (io) => valid(and(isAtGoal(io), not(ones(io.get('clear'))))));
  const ports = [...wordPorts(width), input('load', [-30, -10]), carry];
  if (controls !== classicControls) ports.push(input('top', [-20, -20]));
  if (!attributes.isIec) return { ports, cells };
  const [right, row] = [190 + 10 * Math.trunc((width - 8) / 5), width === 1 ? 120 : 110];
  return {
    ports: relocated(ports, {
      clear: [0, 20],
      load: [0, 30],
      top: [0, 50],
      enable: [0, 70],
      clock: [0, 80],
      D: [0, row],
      carry: [right, 50],
      Q: [right, row],
    }),
    cells,
  };
}

export const COUNTERS: Library = { Counter: counter };
