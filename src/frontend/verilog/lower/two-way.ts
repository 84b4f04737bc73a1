/** An `inout` port of the top module, such as one data bus for loads and stores, is an output and an input. */
import { variable } from '../../../core/model/build.js';
import type { Circuit } from './circuit.js';
import type { Net } from './scope.js';

/** After the port's name, it names what the outside drives. */
export const INWARD = '.in';

/** Wherever the design leaves the whole of `port` at `z`, a new input shows. Returns that, if there is such a place. */
export function openInward(circuit: Circuit, { name, width, at }: Net): string[] {
  const { model, floating, faults } = circuit;
  const gaps = new Set<string>();
  circuit.mapChoices(variable(name, width), (choice) => {
    if (floating.has(choice.name)) gaps.add(choice.name);
    return choice;
  });
  if (gaps.size === 0) return [];
  model.inputs.set(name + INWARD, { width, kind: 'port', at });
  for (const gap of gaps) {
    for (const known of [model.inputs, floating, faults]) known.delete(gap);
    model.wires.set(gap, { value: variable(name + INWARD, width), role: 'internal' });
  }
  return [name + INWARD];
}
