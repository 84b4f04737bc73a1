/** The places of ports here are written out as the forks have them, and not taken from the importer. */
import { expect, test } from 'vitest';
import { variable } from '../../../src/core/model/build.js';
import { compile } from '../../../src/engine/sim/simulator.js';
import { importLogisimCircuit } from '../../../src/frontend/logisim/module.js';
import { projectXml, Sketch, save } from './sketch.js';

const EVOLUTION = '3.8.0';

/** `pins` are [label, width, x, y] from the part's location. A label that starts with y is an output. */
function around(kind, attributes, pins) {
  const sketch = new Sketch().put(kind, [500, 500], attributes);
  for (const [label, width, x, y] of pins) {
    sketch.put(label === 'clock' ? 'Clock' : 'Pin', [500 + x, 500 + y], { label, width, output: label[0] === 'y' });
  }
  return sketch;
}

/** For each of `steps`, sets those inputs and gives the outputs before the clock. */
function run(xml, steps) {
  const { model, outputs } = importLogisimCircuit(save(xml));
  const simulator = compile(model, {});
  simulator.powerOn(0);
  return steps.map((inputs) => {
    for (const [name, value] of Object.entries(inputs)) simulator.set(name, BigInt(value));
    const value = simulator.evaluator();
    const shown = outputs.map((name) => Number(value(variable(name, model.wires.get(name).value.width))));
    simulator.run(1);
    return shown.length === 1 ? shown[0] : shown;
  });
}

const savedBy = (version, ...sketches) => projectXml(...sketches).replace('2.7.1', version);
const fromJar = (sketch) =>
  projectXml(sketch)
    .replace('</project>', '<lib desc="jar#cs3410.jar#X" name="9"/></project>')
    .replace(/lib="\d"(?= loc="\(500,500\)" name="(?!Pin))/, 'lib="9"');
const evolved = (...part) => savedBy(EVOLUTION, around(...part));
const RAM = [
  ['a', 8, 0, 10],
  ['we', 1, 0, 50],
  ['low', 1, 0, 80],
  ['high', 1, 0, 70],
  ['clock', 1, 0, 90],
  ['d', 16, 0, 110],
  ['y', 16, 240, 110],
];
const STORES = [{ a: 1, we: 1, low: 1, high: 1, d: 0x1111 }, { low: 0, d: 0x2222 }, { a: 2, we: 0 }, {}];

test.each([
  [
    'a register',
    evolved('Register', {}, [
      ['d', 8, 0, 30],
      ['on', 1, 0, 50],
      ['clock', 1, 0, 70],
      ['y', 8, 60, 30],
    ]),
    [{ d: 5, on: 1 }, { d: 6, on: 0 }, {}],
    [0, 5, 5],
  ],
  [
    'a counter',
    evolved('Counter', {}, [
      ['up', 1, 0, 50],
      ['clock', 1, 0, 80],
      ['y', 8, 190, 110],
    ]),
    [{ up: 1 }, { up: 0 }, {}, {}],
    [0, 1, 0, 255],
  ],
  [
    'a RAM that reads at the edge',
    evolved('RAM', { dataWidth: 16, byteenables: 'byteEnables' }, RAM),
    STORES,
    [0, 0x1111, 0x2211, 0],
  ],
  [
    'a RAM that reads at once',
    evolved('RAM', { dataWidth: 16, byteenables: 'byteEnables', asyncread: true }, RAM),
    STORES,
    [0, 0x1111, 0, 0],
  ],
  [
    'a ROM',
    evolved('ROM', { contents: 'addr/data: 8 8\n0 7' }, [
      ['a', 8, 0, 10],
      ['y', 8, 240, 60],
    ]),
    [{ a: 1 }],
    [7],
  ],
  [
    'an extender, which keeps the sign',
    evolved('Bit Extender', {}, [
      ['a', 8, -40, 0],
      ['y', 16, 0, 0],
    ]),
    [{ a: 0x80 }],
    [0xff80],
  ],
  [
    'a gate, which has two inputs',
    evolved('AND Gate', {}, [
      ['a', 1, -50, -20],
      ['b', 1, -50, 20],
      ['y', 1, 0, 0],
    ]),
    [{ a: 1, b: 0 }, { b: 1 }],
    [0, 1],
  ],
  [
    'a wide splitter',
    evolved('Splitter', { spacing: 3 }, [
      ['a', 2, 0, 0],
      ['y0', 1, 20, -40],
      ['y1', 1, 20, -10],
    ]),
    [{ a: 2 }],
    [[0, 1]],
  ],
  [
    'a signed divider',
    evolved('Divider', { mode: 'twosComplement' }, [
      ['a', 8, -40, -10],
      ['b', 8, -40, 10],
      ['y', 8, 0, 0],
    ]),
    [{ a: 0xf9, b: 2 }],
    [0xfd],
  ],
  [
    "Logisim ITA's ROM, which 0 selects",
    savedBy(
      '2.16.1.4.exe',
      around('ROM', { contents: 'addr/data: 8 8\n9' }, [
        ['a', 8, -140, 0],
        ['off', 1, -90, 40],
        ['y', 8, 0, 0],
      ]),
    ),
    [{ a: 0, off: 0 }],
    [9],
  ],
  [
    "Cornell's register file",
    fromJar(
      around('RegisterFile', {}, [
        ['w', 32, -160, -10],
        ['clock', 1, -160, 80],
        ['rw', 5, -90, 90],
        ['ra', 5, -50, 90],
        ['y', 32, 0, -50],
      ]),
    ),
    [{ w: 7, rw: 3, ra: 3 }, { rw: 0 }, { ra: 0 }],
    [0, 7, 0],
  ],
  [
    "Cornell's ALU",
    fromJar(
      around('Mips ALU', {}, [
        ['a', 32, -30, -30],
        ['b', 32, -30, 30],
        ['op', 4, -10, 40],
        ['by', 5, 10, 30],
        ['y', 32, 30, 0],
      ]),
    ),
    [{ a: 9, b: 4, by: 1, op: 0 }, { op: 2 }, { op: 6 }, { op: 13 }],
    [8, 13, 5, 1],
  ],
])('reads %s', (_, xml, steps, expected) => expect(run(xml, steps)).toEqual(expected));

test('puts the pins of a subcircuit on its named box', () => {
  const inner = new Sketch('difference').input('a', 8).input('b', 8).output('d', 8);
  inner
    .add('Subtractor', {}, { a: 'a', b: 'b', out: 'd' })
    .lines.unshift('<a name="appearance" val="logisim_evolution"/>');
  const main = around('Probe', {}, [
    ['a', 8, -110, 0],
    ['b', 8, -110, 20],
    ['y', 8, 0, 0],
  ]);
  main.lines.push('<comp loc="(500,500)" name="difference"/>');
  expect(run(savedBy(EVOLUTION, main, inner), [{ a: 9, b: 2 }])).toEqual([7]);
});

test("goes by the wires where they fit Logisim 2.7.1 better than the file's version", () => {
  const sketch = new Sketch().input('d', 8).output('y', 8).add('Clock', {}, { out: 'clock' });
  sketch.add('Register', {}, { D: 'd', Q: 'y', clock: 'clock' });
  expect(run(savedBy(EVOLUTION, sketch), [{ d: 5 }, {}])).toEqual([0, 5]);
});

test('takes a clock pin and a Clock component as one clock', () => {
  const sketch = new Sketch().input('d', 8).input('clk').output('y', 8).add('Clock', {}, { out: 'own' });
  sketch.add('Register', {}, { D: 'd', Q: 'q', clock: 'clk' }).add('Register', {}, { D: 'q', Q: 'y', clock: 'own' });
  expect(run(projectXml(sketch), [{ d: 5 }, {}, {}])).toEqual([0, 0, 5]);
});
