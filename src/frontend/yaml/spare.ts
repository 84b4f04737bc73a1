/** Controller forms that drive nothing cost simulation nothing, and mutation has no use for them. */
import { copyModel, type Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { variablesOf } from '../../core/model/walk.js';
import type { Design } from '../../isa/design/design.js';
import type { Part, Structure } from '../../isa/design/structure.js';

/** Takes the wires of controller forms that the datapath does not read out of the model. */
export function setAside(model: Model, formWires: Set<string>): Structure['spare'] {
  const spare: Structure['spare'] = { wires: new Map(), inputs: new Map() };
  const needed = new Set<string>();
  const pending = [...model.wires].flatMap(([name, { value }]) => (formWires.has(name) ? [] : value));
  const reads = (terms: Term[]): string[] => variablesOf(terms).map(({ name }) => name);
  while (pending.length > 0) {
    for (const name of reads(pending.splice(0))) {
      const wire = formWires.has(name) && !needed.has(name) ? model.wires.get(name) : undefined;
      needed.add(name);
      if (wire) pending.push(wire.value);
    }
  }
  for (const [name, wire] of model.wires) if (formWires.has(name) && !needed.has(name)) spare.wires.set(name, wire);
  for (const name of reads([...spare.wires.values()].map(({ value }) => value))) {
    const input = model.inputs.get(name);
    if (input?.kind === 'unknown' && !needed.has(name)) spare.inputs.set(name, input);
  }
  for (const name of spare.wires.keys()) model.wires.delete(name);
  for (const name of spare.inputs.keys()) model.inputs.delete(name);
  return spare;
}

/** A YAML design's controllers and units, with the spare wires put back. */
export function partOf({ name, cpu, structure, diagnostics }: Design): Part | undefined {
  if (!structure) return undefined;
  const model = copyModel(cpu.model);
  for (const [wireName, wire] of structure.spare.wires) model.wires.set(wireName, wire);
  for (const [inputName, input] of structure.spare.inputs) model.inputs.set(inputName, input);
  return { name, model, structure, diagnostics };
}
