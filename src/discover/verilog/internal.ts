/** The course's CPUs that hold their own memories, and print their writes. */

import { and, concat, constant, not, or, resize, shift, slice, sub, zext } from '../../core/model/build.js';
import type { InterruptPort, MemoryPort, RegisterPort } from '../../core/model/cpu.js';
import { flattener } from '../../core/model/frame.js';
import type { Term } from '../../core/model/term.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import { dataPlace, memoryPortsOf, registerPortsOf, signalOf } from '../../frontend/adapter/wiring.js';
import type { VerilogArray } from '../../frontend/verilog/lower/arrays.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Extent } from '../extent.js';
import { reach } from '../memories.js';
import { blankBeyond, type Load, type Memories, wordsIn } from './memories.js';
import { COURSE, type Wiring } from './wiring.js';

/** In words: the least that the course has asked for, assumed where nothing tells the size. */
export const SMALLEST_MEMORY = 1024;

export function internalProfiles(hasExceptions: boolean): string[] {
  return hasExceptions ? ['p7-classic', 'p7'] : ['p4', 'p4-classic', 'p5', 'p5-classic', 'p6', 'p6-classic'];
}

function printsOf({ marked }: Netlist, kind: 'register' | 'memory') {
  return marked
    .filter(({ marker }) => marker.kind === kind)
    .sort((a, b) => a.line - b.line)
    .map(({ enable, operands: [target, value, pc] }) => ({ enable, target, value, pc: pc && resize(pc, 32) }));
}

function printedRegisters(netlist: Netlist): RegisterPort[] {
  return printsOf(netlist, 'register').map(({ enable, target, value, pc }) => {
    return { enable, index: resize(target, 5), value: resize(value, 32), pc };
  });
}

/** Some years print only the byte or halfword that was stored. The whole word then comes from the memory. */
function printedStores(netlist: Netlist, stores: MemoryPort[]): MemoryPort[] {
  return printsOf(netlist, 'memory').flatMap(({ enable, target, value, pc }) => {
    const address = resize(target, 32);
    if (value.width > 16 || stores.length === 0) return { enable, address, value: resize(value, 32), pc };
    const lane = (part: Term): Term => shift('shl', zext(part, 32), concat(slice(address, 1, 0), constant(3, 0)));
    const merged = (word: Term): Term => or(and(word, not(lane(constant(value.width, -1)))), lane(value));
    return stores.map((store) => ({ enable: and(enable, store.enable), address, value: merged(store.value), pc }));
  });
}

/** An `initial` block or a reset may read the ROM too, at a fixed address. */
function romIndex({ model }: Netlist, { array, first }: Load): Term {
  const flatten = flattener(model);
  const { address } = array.reads.findLast((read) => flatten(read.address).op !== 'const') ?? array.reads[0];
  return sub(zext(resize(address, Math.min(address.width, 30)), 32), first);
}

function interruptPort({ model, outputs }: Netlist): InterruptPort | undefined {
  const pc = ['macroscopic_pc', 'addr'].find((name) => outputs.includes(name));
  if (!pc || !model.inputs.has('interrupt')) return undefined;
  return { input: 'interrupt', pc: resize(signalOf(model, pc) as Term, 32) };
}

function romExtent(netlist: Netlist, { array, first, last: own }: Load, handler?: Load): Extent {
  const last = handler?.array === array ? Math.max(own, handler.last) : own;
  const declared = Math.min(array.offset + array.size, last + 1) - first;
  return { declared, reachable: Math.min(reach(netlist.model, array) - first, declared), at: array.memory.at };
}

function ramExtent(netlist: Netlist, data: VerilogArray[]): Extent {
  const reachable = wordsIn(data, (array) => reach(netlist.model, array) - array.offset);
  return { declared: wordsIn(data), reachable, at: data[0].memory.at };
}

export function wireInternal(netlist: Netlist, memories: Memories, adapter?: Adapter): Wiring {
  const { model } = netlist;
  const { rom, handler, ram, narrow, registers } = memories;
  const data = ram ? [ram] : narrow;
  for (const load of [rom, handler]) if (load) blankBeyond(netlist, load.array);
  const dataBase = adapter?.fit.data?.base ?? 0;
  const place =
    ram && (ram.offset > 0 ? { memory: ram.name, offset: ram.offset } : dataPlace(model, ram.name, dataBase));
  const stores = place ? memoryPortsOf(model, place, dataBase) : [];
  const printed = { registers: printedRegisters(netlist), memory: printedStores(netlist, stores) };
  const prints = { registers: printed.registers.length > 0, memory: printed.memory.length > 0 };
  const interrupt = interruptPort(netlist);
  return {
    cpu: {
      rom: rom && { memory: rom.array.name, offset: rom.first },
      handlerRom: handler && { memory: handler.array.name, offset: handler.first },
      ram: place,
      fetch: rom && romIndex(netlist, rom),
      registerWrites: prints.registers ? printed.registers : registers && registerPortsOf(model, registers.name),
      memoryWrites: prints.memory ? printed.memory : stores,
      interrupt,
    },
    layout: {
      rom: rom?.array.name,
      ram: ram?.name,
      registers: registers?.name,
      pc: adapter?.pc?.text,
      textBase: adapter?.fit.text?.base,
      dataBase,
      ramOffset: place?.offset,
      prints,
    },
    facts: {
      candidates: internalProfiles(!!(handler ?? interrupt)),
      rom: rom && romExtent(netlist, rom, handler),
      ram: data.length > 0 ? ramExtent(netlist, data) : { declared: SMALLEST_MEMORY, reachable: SMALLEST_MEMORY },
      dataBase,
      ...COURSE,
    },
    program: rom,
  };
}
