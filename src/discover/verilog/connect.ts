/** Makes a CPU of a netlist by the course's conventions, and by its adapter. */

import { reject } from '../../core/input/diagnostic.js';
import { constant, FALSE, TRUE, variable } from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import { anyState, frame } from '../../core/model/frame.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import { applyAdapter, connectReset } from '../../frontend/adapter/wiring.js';
import { attachTestbench, externalProfiles, hasExternalMemory } from '../../frontend/verilog/external.js';
import type { Layout } from '../../frontend/verilog/layout.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import { findReset, RESET_CYCLES } from '../search/starts.js';
import { wireInternal } from './internal.js';
import { findMemories, loadContents } from './memories.js';
import { COURSE, type Wiring } from './wiring.js';

const BY_ADAPTER = 'name it in an adapter; "cpucheck init" drafts one';

export type Connected = Wiring & { layout: Layout };

/** A register that starts with a word of the program cannot be modelled. That matters only if reset leaves it alone. */
export function refusePreloaded({ model, preloaded, faults }: Netlist, reset: Cpu['reset']): void {
  const { next } = frame(model, anyState(model), (input) => (input.name === reset?.input ? TRUE : input));
  for (const name of preloaded) {
    const register = model.registers.get(name);
    if (!register || next.register(name) !== variable(name, register.width)) continue;
    const message = `an initial block sets ${name} from an array, and reset does not set it`;
    faults.set(name, { severity: 'error', message, remedy: 'set it at reset', at: register.at });
  }
}

/** Whether it has one of the course's two interfaces. */
export function followsCourse({ marked }: Netlist, { top }: Hierarchy): boolean {
  return hasExternalMemory(top) || marked.some(({ marker }) => marker.kind !== 'load');
}

/** As much as can be found. It changes the netlist's model, and adds the files that it reads to the hierarchy's. */
export function findWiring(netlist: Netlist, hierarchy: Hierarchy, adapter: Adapter | undefined): Connected {
  const { model, clock } = netlist;
  const { top } = hierarchy;
  const named = adapter?.reset?.text ?? findReset(netlist.inputs.filter((name) => model.inputs.get(name)?.width === 1));
  const resetCycles = adapter?.resetCycles ?? RESET_CYCLES;
  const reset = named ? { input: connectReset(model, named, adapter?.reset?.at), cycles: resetCycles } : undefined;
  refusePreloaded(netlist, reset);
  const memories = findMemories(netlist, reset, adapter);
  const wiring: Wiring = hasExternalMemory(top)
    ? {
        cpu: attachTestbench(netlist, top, reset ? variable(reset.input, 1) : FALSE),
        layout: { prints: { registers: true, memory: true } },
        facts: { candidates: externalProfiles(top.ports), ...COURSE },
      }
    : wireInternal(netlist, memories, adapter);
  const tables = memories.others.filter(({ array }) => array !== memories.ram);
  hierarchy.files.push(...tables.flatMap((load) => loadContents(load, hierarchy.root) ?? []));
  const cpu = { ...wiring.cpu, reset };
  return {
    ...wiring,
    cpu: adapter ? applyAdapter({ ...adapter, reset: undefined }, model, cpu) : cpu,
    layout: { ...wiring.layout, clock, reset: named, resetCycles },
  };
}

/** Throws if a part of the CPU is missing. Inputs that have no part in it are tied to 0, and returned. */
export function completeCpu(netlist: Netlist, { top }: Hierarchy, found: Partial<Cpu>): [Cpu, tied: string[]] {
  const { model } = netlist;
  const { rom, fetch, reset, interrupt, registerWrites = [], memoryWrites = [] } = found;
  const { at } = top.tokens[1];
  if (!netlist.clock) reject(at, `${top.name} has no clock, so it is no CPU`, 'name the top module with --top');
  if (!rom)
    reject(at, `no instruction memory was found under ${top.name}`, `load one with $readmemh, or ${BY_ADAPTER}`);
  if (!fetch) reject(at, `no program counter was found under ${top.name}`, BY_ADAPTER);
  if (registerWrites.length + memoryWrites.length === 0) {
    reject(at, `no register file or data memory was found under ${top.name}`, BY_ADAPTER);
  }
  const spare = [...model.inputs].filter(
    ([name, { kind }]) => kind === 'port' && name !== reset?.input && name !== interrupt?.input,
  );
  for (const [name, { width, at }] of spare) {
    model.inputs.delete(name);
    model.wires.set(name, { value: constant(width, 0), at });
  }
  return [
    { ...found, model, timing: 'pipelined', rom, fetch, registerWrites, memoryWrites },
    spare.map(([name]) => name),
  ];
}
