/** Hands a netlist that follows none of the course's conventions to the search for a CPU. */
import { InputError } from '../../core/input/diagnostic.js';
import { copyModel } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import { applyAdapter, signalOf } from '../../frontend/adapter/wiring.js';
import type { Layout } from '../../frontend/verilog/layout.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import type { LoadOptions } from '../../isa/design/design.js';
import { instructionSets } from '../outsider.js';
import { findCpu, type Progress, type Search } from '../search/search.js';
import { RESET_CYCLES } from '../search/starts.js';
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
  const model = copyModel(netlist.model);
  const stated = adapter ? applyAdapter(adapter, model, {}) : {};
  const storages = netlist.arrays
    .filter(({ reads }) => reads.length > 0)
    .map((array) => ({ ...array, isLoaded: loads.some((load) => load.array === array) }));
  const outputs = netlist.outputs.flatMap((name): Term | [] => signalOf(model, name) ?? []);
  const reset = stated.reset && { ...stated.reset, cycles: adapter?.resetCycles ?? RESET_CYCLES };
  return findCpu({ model, reset, outputs, storages, notes: [] }, instructionSets(options, adapter), {
    rom: adapter?.rom?.text,
    registers: adapter?.registers?.text,
    fetch: adapter?.pc && stated.fetch,
    registerWrites: adapter?.registerWrite && stated.registerWrites,
    memoryWrites: adapter?.memoryWrite && stated.memoryWrites,
    resetCycles: adapter?.resetCycles,
    dataBase: adapter?.fit.data?.base,
    isTrusted: askedOf(options, adapter) !== undefined,
  });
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

/** A top module in which nothing runs. */
export class NoCpuError extends InputError {
  constructor(
    { top }: Hierarchy,
    netlist: Netlist,
    readonly progress: Progress,
  ) {
    const { reset, rom, registers } = progress;
    const parts = [
      ['clock', netlist.clock],
      ['reset', reset],
      ['instruction memory that is read word by word', rom],
      ['register file', registers],
    ];
    const told = parts.map(([part, name]) => (name ? `the ${part} ${name}` : `no ${part}`)).join(', ');
    const verdict = rom ? 'but neither MIPS nor RV32I instructions write its registers' : 'so no program could be run';
    const message = netlist.clock ? `${top.name} has ${told}, ${verdict}` : `${top.name} has no clock, so it is no CPU`;
    const draft = [
      `top: ${top.name}`,
      `reset: ${reset ?? 'INPUT'}`,
      `rom: ${rom ?? 'ARRAY'}`,
      `registers: ${registers ?? 'ARRAY'}`,
      'profile: PROFILE',
    ];
    const remedy = `name the CPU's module with --top, or complete this as adapter.yaml ("cpucheck init" writes it):${draft.map((line) => `\n         ${line}`).join('')}`;
    super([{ severity: 'error', message, remedy, at: top.tokens[1].at }]);
  }
}
