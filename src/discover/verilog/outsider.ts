import type { Term } from '../../core/model/term.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import { signalOf } from '../../frontend/adapter/wiring.js';
import type { Layout } from '../../frontend/verilog/layout.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import type { LoadOptions } from '../../isa/design/design.js';
import { instructionSets } from '../outsider.js';
import type { Progress, Search } from '../search/found.js';
import { findStatedCpu } from '../search/stated.js';
import { askedOf } from '../standard.js';
import { loadContents, loadsOf } from './memories.js';

/** A file may fill a table that the CPU needs. A larger memory holds a program or its data, which are replaced. */
const MOST_TABLE_WORDS = 4096;

export function searchNetlist(
  netlist: Netlist,
  hierarchy: Hierarchy,
  options: LoadOptions,
  adapter?: Adapter,
): Search | { progress: Progress } {
  const loads = loadsOf(netlist);
  hierarchy.files.push(
    ...loads.flatMap((load) => (load.array.size <= MOST_TABLE_WORDS && loadContents(load, hierarchy.root)) || []),
  );
  const { model } = netlist;
  const storages = netlist.arrays
    .filter(({ reads }) => reads.length > 0)
    .map((array) => ({ ...array, isLoaded: loads.some((load) => load.array === array) }));
  const outputs = netlist.outputs.flatMap((name): Term | [] => signalOf(model, name) ?? []);
  const isTrusted = askedOf(options, adapter) !== undefined;
  return findStatedCpu({ model, outputs, storages, notes: [] }, instructionSets(options, adapter), adapter, isTrusted);
}

/** Undefined if the search had to rebuild or supply a part, which a testbench for Icarus could not follow. */
export function layoutOf(
  { cpu, names, found, notes }: Search,
  netlist: Netlist,
  adapter?: Adapter,
): Layout | undefined {
  const [rom, ram, registers] = [names.rom, names.ram, names.registers].map((name) =>
    netlist.arrays.find((array) => array.name === name),
  );
  const isPlain =
    rom?.width === 32 &&
    rom.offset === cpu.rom.offset &&
    rom.memory.addressWidth === cpu.model.memories.get(rom.name)?.addressWidth;
  if (
    !isPlain ||
    (names.ram && ram?.width !== 32) ||
    netlist.derivedClock ||
    notes.some((note) => note.includes('held at 1'))
  )
    return undefined;
  return {
    clock: netlist.clock,
    reset: adapter?.reset?.text ?? names.reset,
    resetCycles: cpu.reset?.cycles ?? 0,
    rom: rom.name,
    ram: ram?.name,
    registers: registers?.name,
    pc: adapter?.pc?.text ?? names.pc,
    textBase: adapter?.fit.text?.base ?? found.textBase,
    dataBase: found.dataBase,
    ramOffset: cpu.ram?.offset,
    prints: { registers: false, memory: false },
  };
}
