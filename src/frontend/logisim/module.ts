import type { Diagnostic } from '../../core/input/diagnostic.js';
import { variable } from '../../core/model/build.js';
import type { Model } from '../../core/model/model.js';
import { importCircuit } from './circuit.js';
import { coneOf } from './cone.js';
import { judgeFaults } from './faults.js';
import { circuitNamed, readProject } from './project.js';

/**
 * One circuit of a file, by default its main one. `inputs` name inputs of the model and `outputs` wires, each after
 * its pin and from top to bottom. A floating or error bit of an output is an unknown.
 */
export function importLogisimCircuit(
  file: string,
  circuit?: string,
): { model: Model; inputs: string[]; outputs: string[]; diagnostics: Diagnostic[] } {
  const project = readProject(file);
  const { schematic, inputs, outputs } = importCircuit(circuitNamed(project, circuit ?? project.main ?? 'main'));
  const pins = [...inputs, ...outputs].map(({ name, width }) => variable(name, width));
  const model = coneOf(schematic.model, pins);
  const matters = (name: string): boolean =>
    [model.inputs, model.registers, model.memories].some((kept) => kept.has(name));
  return {
    model,
    diagnostics: judgeFaults(schematic, matters),
    inputs: inputs.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
  };
}
