/** Takes the empty modules out of a netlist: the marks that the text was given, and components that no entity defines. */
import type { Diagnostic } from '../../../../core/input/diagnostic.js';
import { withoutVerilogWords } from '../text/dialect.js';
import { HOLLOW } from '../text/hollow.js';
import { KEEPER } from '../text/latches.js';
import type { Circuit } from './circuit.js';

/** `missing` has the reason for each module that is hollow. */
export function withoutEmpty(
  all: Circuit[],
  units: Set<string>,
  refusals: Diagnostic[],
): { circuits: Circuit[]; missing: Map<string, Diagnostic> } {
  const missing = new Map<string, Diagnostic>();
  for (const circuit of all) {
    const mark = circuit.instances.find(({ type }) => type.startsWith(HOLLOW));
    if (mark) missing.set(circuit.name, refusals[Number(mark.type.slice(HOLLOW.length))]);
    circuit.instances = circuit.instances.filter(({ type }) => !type.startsWith(HOLLOW) && !type.startsWith(KEEPER));
  }
  // GHDL adds an entity's generics to its name.
  const entities = [...units].map((unit) => `${withoutVerilogWords(unit)}_`);
  return { circuits: all.filter(({ name }) => entities.some((entity) => `${name}_`.startsWith(entity))), missing };
}
