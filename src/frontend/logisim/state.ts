/** Gives the cells and stores of a schematic their registers and memories, and lets forced writes act. */
import { mux, variable } from '../../core/model/build.js';
import { flattener } from '../../core/model/frame.js';
import { copyModel, findLoop, type Wire } from '../../core/model/model.js';
import { loopFault, removeLoops } from './loops.js';
import type { Schematic } from './schematic.js';

/** Afterwards the model is complete and free of loops, but nothing in it changes at a clock edge yet. */
export function addState(schematic: Schematic): void {
  const { model, cells, stores } = schematic;
  for (const [name, { width, wire, at }] of cells) {
    const held = variable(name, width);
    model.registers.set(name, { width, next: held, initial: 0n, at });
    model.wires.set(wire, { value: held, at });
  }
  for (const [name, { address, width, contents, at }] of stores) {
    const initial = [{ from: 0, to: 2 ** address.width - 1, value: 0n }, ...contents];
    model.memories.set(name, { addressWidth: address.width, width, initial, writes: [], at });
  }
  removeLoops(schematic);
  addForcedWrites(schematic);
}

function addForcedWrites(schematic: Schematic): void {
  const { model, cells } = schematic;
  const unforced = flattener(copyModel(model));
  for (const [name, { width, wire, forced, at }] of cells) {
    model.wires.set(wire, { value: mux(forced.enable, forced.value, variable(name, width)), at });
  }
  for (let loop = findLoop(model); loop; loop = findLoop(model)) {
    const onLoop = new Set(loop);
    const fault = loopFault(model, loop);
    for (const { wire, width, clocked, at } of [...cells.values()].filter(({ wire }) => onLoop.has(wire))) {
      // A counter that clears itself settles in one step, but an open latch that feeds itself does not.
      const value = clocked ? unforced((model.wires.get(wire) as Wire).value) : schematic.faulty(fault, width);
      model.wires.set(wire, { value, at });
    }
  }
}
