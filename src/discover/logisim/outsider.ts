/** Hands a circuit that lacks the course's pins to the search for a CPU. */
import { constant, variable } from '../../core/model/build.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import { importCircuit } from '../../frontend/logisim/circuit.js';
import { isEvolution } from '../../frontend/logisim/dialect.js';
import { influences, judgeFaults } from '../../frontend/logisim/faults.js';
import type { Circuit } from '../../frontend/logisim/project.js';
import type { LoadOptions } from '../../isa/design/design.js';
import { holdOutsider, instructionSets } from '../outsider.js';
import { findStatedCpu } from '../search/stated.js';
import { askedOf } from '../standard.js';
import { pruned, type Recognised, refuse, storagesOf } from './parts.js';

export function bySearch(circuit: Circuit, options: LoadOptions, adapter?: Adapter): Recognised {
  const { schematic, outputs } = importCircuit(circuit, true);
  const { model } = schematic;
  // What floats at an output reaches a memory through a harness's input pins, which Logisim-evolution pulls down.
  for (const { name, width } of isEvolution(circuit.project.dialect) ? outputs : []) {
    model.inputs.delete(`${name}$floating`);
    model.wires.set(`${name}$floating`, { value: constant(width, 0), role: 'internal' });
  }
  const pins = outputs.map(({ name, width }) => variable(name, width));
  const board = { model, outputs: pins, storages: storagesOf(schematic), notes: [] };
  const search = findStatedCpu(
    board,
    instructionSets(options, adapter),
    adapter,
    askedOf(options, adapter) !== undefined,
  );
  if ('progress' in search) {
    const { rom } = search.progress;
    const lack = rom
      ? `reads ${rom} word by word, but neither MIPS nor RV32I instructions write its registers`
      : 'has no 32-bit ROM that a PC addresses, nor pins for one';
    refuse(circuit, schematic, lack, "name the CPU's circuit with --top, or its profile and signals in an adapter");
  }
  const held = holdOutsider({ ...search, cpu: pruned(search.cpu) }, options, adapter);
  const faults = judgeFaults(schematic, influences(held.cpu, held.isa.instructions));
  return {
    ...held,
    diagnostics: [...faults, ...held.diagnostics],
    notes: ['Without the standard output pins, writes are watched inside.', ...search.notes],
  };
}
