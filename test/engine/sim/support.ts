import { beforeAll } from 'vitest';
import { emptyModel } from '../../../src/core/model/model.js';
import { variablesOf } from '../../../src/core/model/walk.js';
import { compile } from '../../../src/engine/sim/simulator.js';
import { BLOCKS } from '../../../src/engine/sim/wasm/blocks.js';

/** A function from the values of the variables to those of `terms`, through compiled code. */
export function compiled(terms) {
  const model = emptyModel();
  for (const { name, width } of variablesOf(terms)) model.inputs.set(name, { width, kind: 'port' });
  for (const [i, next] of terms.entries()) model.registers.set(`out${i}`, { width: next.width, next });
  const simulator = compile(model);
  return (values) => {
    for (const name of model.inputs.keys()) simulator.set(name, values.get(name));
    simulator.run(1);
    return terms.map((_, i) => simulator.get(`out${i}`));
  };
}

export const COMPILATIONS = [
  ['whole', {}],
  ['in blocks', { from: 0, cost: 8 }],
];

/** Has a suite's models cut into blocks as only far larger ones otherwise are. */
export function compileWith(blocks) {
  beforeAll(() => {
    const usual = { ...BLOCKS };
    Object.assign(BLOCKS, blocks);
    return () => Object.assign(BLOCKS, usual);
  });
}
