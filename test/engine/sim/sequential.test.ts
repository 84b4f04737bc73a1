import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { constant, variable } from '../../../src/core/model/build.js';
import { frame, powerOnState } from '../../../src/core/model/frame.js';
import { allOnes } from '../../../src/core/model/operators.js';
import { evaluator } from '../../../src/core/model/walk.js';
import { compile } from '../../../src/engine/sim/simulator.js';
import { randomModel } from '../../support/models.js';
import { choices, edgeValues } from '../../support/terms.js';
import { COMPILATIONS, compileWith } from './support.js';

/** The addresses that random models use, and one that only a fill reaches. */
function addresses({ addressWidth }) {
  return [0, 1, 2, 3, 100, -4, -3, -2, -1].map((address) => constant(addressWidth, address));
}

function stateOf(model, register, word) {
  const words = [...model.memories].map(([name, memory]) => addresses(memory).map((address) => word(name, address)));
  return [[...model.registers.keys()].map(register), words];
}

function observed(model, simulator) {
  return stateOf(
    model,
    (name) => simulator.get(name),
    (name, address) => simulator.read(name, address.value),
  );
}

function randomInputs(model, below) {
  const pick = (values) => values[below(values.length)];
  return new Map([...model.inputs].map(([name, { width }]) => [name, pick(edgeValues(width))]));
}

function step(simulator, inputs) {
  for (const [name, value] of inputs) simulator.set(name, value);
  simulator.run(1);
}

describe.each(COMPILATIONS)('a sequential model compiled %s', (_, blocks) => {
  compileWith(blocks);

  test('steps as frames do', () => {
    const property = fc.property(choices, (below) => {
      const model = randomModel(below);
      const simulator = compile(model);
      simulator.powerOn(1);
      const allOnesUnknown = { variable: (_, width) => allOnes(width), read: () => -1n };
      const value = evaluator(allOnesUnknown);
      let state = powerOnState(model);
      for (let cycle = 0; cycle < 5; cycle++) {
        const inputs = randomInputs(model, below);
        step(simulator, inputs);
        state = frame(model, state, ({ name, width }) => constant(width, inputs.get(name))).next;
        const expected = stateOf(
          model,
          (name) => value(state.register(name)),
          (name, at) => value(state.memory(name)(at)),
        );
        expect(observed(model, simulator)).toEqual(expected);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('keeps nothing of a run after the next power-on', () => {
    const property = fc.property(choices, (below) => {
      const model = randomModel(below);
      const [simulator, twin] = [compile(model), compile(model)];
      const inputs = () => Array.from({ length: 3 }, () => randomInputs(model, below));
      const [discarded, kept] = [inputs(), inputs()];
      simulator.powerOn(6);
      for (const values of discarded) step(simulator, values);
      for (const each of [simulator, twin]) {
        each.powerOn(7);
        for (const values of kept) step(each, values);
      }
      expect(observed(model, simulator)).toEqual(observed(model, twin));
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test('gives wires the values that registers then take', () => {
    const property = fc.property(choices, (below) => {
      const model = randomModel(below);
      const simulator = compile(model);
      simulator.powerOn(9);
      const expected = [...model.registers.values()].map(({ next }) => simulator.evaluator()(next));
      simulator.run(1);
      const value = simulator.evaluator();
      expect([...model.registers].map(([name, { width }]) => value(variable(name, width)))).toEqual(expected);
    });
    fc.assert(property, { seed: 3, numRuns: 30 });
  });
});
