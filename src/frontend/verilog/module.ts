import type { Diagnostic } from '../../core/input/diagnostic.js';
import { variable } from '../../core/model/build.js';
import type { Model } from '../../core/model/model.js';
import { finish, importNetlist } from './import.js';
import { readHierarchy } from './source/hierarchy.js';

export interface ImportedModule {
  model: Model;
  /** The model's ports. A clock is not among them. */
  inputs: string[];
  /** Wires of the model, or registers for an `output reg` that is clocked. */
  outputs: string[];
  diagnostics: Diagnostic[];
}

/** One module with all below it, such as a controller or an ALU. Without `module`, the outermost one in `path`. */
export async function importVerilogModule(path: string, module?: string): Promise<ImportedModule> {
  const netlist = await importNetlist(readHierarchy(path, module));
  const { inputs, outputs, model } = netlist;
  const widthOf = (name: string): number => (model.wires.get(name)?.value ?? model.registers.get(name))?.width ?? 1;
  return {
    inputs,
    outputs,
    ...finish(
      netlist,
      outputs.map((name) => variable(name, widthOf(name))),
    ),
  };
}
