/** CPUs that hold their own memories: those of the course, which print their writes, and any other. */

import { and, concat, constant, not, or, resize, shift, slice, sub, zext } from '../../core/model/build.js';
import type { Cpu, InterruptPort, MemoryPort, RegisterPort } from '../../core/model/cpu.js';
import { flattener } from '../../core/model/frame.js';
import type { Term } from '../../core/model/term.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import {
  dataPlace,
  fetchAt,
  memoryPortsOf,
  registerPortsOf,
  resetValueOf,
  signalOf,
} from '../../frontend/adapter/wiring.js';
import type { VerilogArray } from '../../frontend/verilog/lower/arrays.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Extent } from '../standard.js';
import { blankBeyond, isCleared, type Load, type Memories, reach, wordsIn } from './memories.js';
import { COURSE, type Wiring } from './wiring.js';

/** Words left blank between the program and the data of one memory, for a pipeline to fetch while it drains. */
const MARGIN = 8;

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

/** A 32-bit signal named like a program counter that reset fixes, and that value. */
function findPc({ model }: Netlist, reset: Cpu['reset']): { name: string; pc: Term; base: number } | undefined {
  const names = [...model.registers.keys(), ...model.wires.keys()].filter((name) =>
    /(^|\.)(pc|pc_?f|i?f_pc)$/i.test(name),
  );
  for (const name of names.sort((a, b) => a.length - b.length)) {
    const pc = signalOf(model, name) as Term;
    const base = pc.width === 32 ? resetValueOf(model, reset, pc) : undefined;
    if (base !== undefined && base % 16 === 0) return { name, pc, base };
  }
  return undefined;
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

function whole(words: number): Extent {
  return { declared: words, reachable: words };
}

function romExtent(netlist: Netlist, { array, first, last }: Load): Extent {
  const declared = Math.min(array.offset + array.size, last + 1) - first;
  return { declared, reachable: Math.min(reach(netlist, array) - first, declared), at: array.memory.at };
}

function ramExtent(netlist: Netlist, data: VerilogArray[]): Extent {
  const reachable = wordsIn(data, (array) => reach(netlist, array) - array.offset);
  return { declared: wordsIn(data), reachable, at: data[0].memory.at };
}

export function wireInternal(netlist: Netlist, memories: Memories, reset: Cpu['reset'], adapter?: Adapter): Wiring {
  const { model } = netlist;
  const { rom, handler, ram, narrow, registers } = memories;
  const data = ram ? [ram] : narrow;
  for (const load of [rom, handler]) if (load && load.array !== ram) blankBeyond(netlist, load.array);
  // Where one memory holds both, programs get its lower half and data its upper.
  const half = ram && ram === rom?.array ? 2 ** Math.floor(Math.log2(ram.size) - 1) : undefined;
  const dataBase = adapter?.fit.data?.base ?? (half ?? 0) * 4;
  const place =
    ram && (ram.offset > 0 ? { memory: ram.name, offset: ram.offset } : dataPlace(model, ram.name, dataBase));
  const stores = place ? memoryPortsOf(model, place, dataBase) : [];
  const printed = { registers: printedRegisters(netlist), memory: printedStores(netlist, stores) };
  const conforms = printed.registers.length + printed.memory.length > 0;
  const counter = conforms && !half ? undefined : findPc(netlist, reset);
  const interrupt = interruptPort(netlist);
  return {
    cpu: {
      rom: rom && { memory: rom.array.name, offset: rom.first },
      handlerRom: handler && { memory: handler.array.name, offset: handler.first },
      ram: place,
      fetch: half ? counter && fetchAt(counter.pc, counter.base) : rom && romIndex(netlist, rom),
      registerWrites:
        printed.registers.length > 0 ? printed.registers : registers && registerPortsOf(model, registers.name),
      memoryWrites: printed.memory.length > 0 ? printed.memory : stores,
      interrupt,
    },
    layout: {
      rom: rom?.array.name,
      ram: ram?.name,
      registers: registers?.name,
      pc: adapter?.pc?.text ?? (half ? counter?.name : undefined),
      textBase: adapter?.fit.text?.base ?? counter?.base,
      dataBase,
      ramOffset: place?.offset,
      prints: { registers: printed.registers.length > 0, memory: printed.memory.length > 0 },
    },
    facts: {
      candidates: [...(conforms ? [] : ['harris']), ...internalProfiles(conforms && !!(handler ?? interrupt))],
      rom: half ? whole(half - MARGIN) : rom && romExtent(netlist, rom),
      ram: half ? whole(half) : data.length > 0 ? ramExtent(netlist, data) : whole(SMALLEST_MEMORY),
      dataBase,
      textBase: counter?.base,
      ...(conforms
        ? COURSE
        : { startsZero: { registers: !!registers && isCleared(registers), data: !!ram && isCleared(ram) } }),
    },
    program: rom,
  };
}
