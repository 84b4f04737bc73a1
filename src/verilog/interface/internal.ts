/** CPUs that hold their own memories: those of the course, which print their writes, and any other. */

import type { Adapter } from '../../adapter/adapter.js';
import { afterReset, dataPlace, fetchAt, memoryPortsOf, registerPortsOf, signalOf } from '../../adapter/wiring.js';
import { and, resize, sub, zext } from '../../model/build.js';
import type { Cpu, MemoryPort } from '../../model/cpu.js';
import type { Term } from '../../model/term.js';
import type { Netlist } from '../lower/lower.js';
import { isCleared, type Memories, reach } from './memories.js';
import type { Wiring } from './wiring.js';

const COURSE_PROFILES = ['p4', 'p4-classic', 'p5', 'p5-classic', 'p6', 'p6-classic'];

function printsOf({ marked }: Netlist, kind: 'register' | 'memory') {
  return marked
    .filter(({ marker }) => marker.kind === kind)
    .sort((a, b) => a.line - b.line)
    .map(({ enable, operands: [target, value, pc] }) => ({ enable, target, value, pc: pc && resize(pc, 32) }));
}

/** Some years print only the byte or halfword that was stored. The whole word then comes from the memory. */
function printedStores(netlist: Netlist, stores: MemoryPort[]): MemoryPort[] {
  return printsOf(netlist, 'memory').flatMap(({ enable, target, value, pc }) => {
    const address = resize(target, 32);
    if (value.width > 16 || stores.length === 0) return { enable, address, value: resize(value, 32), pc };
    return stores.map((store) => ({ enable: and(enable, store.enable), address, value: store.value, pc }));
  });
}

/** A 32-bit signal named like a program counter that reset fixes, and that value. */
function findPc({ model }: Netlist, reset: Cpu['reset']): [name: string, pc: Term, base: number] | undefined {
  const names = [...model.registers.keys(), ...model.wires.keys()].filter((name) =>
    /(^|\.)(pc|pcf|f_pc|pc_f)$/i.test(name),
  );
  for (const name of names.sort((a, b) => a.length - b.length)) {
    const pc = signalOf(model, name) as Term;
    const base = pc.width === 32 ? afterReset(model, reset, pc) : undefined;
    if (base !== undefined) return [name, pc, base];
  }
  return undefined;
}

export function wireInternal(netlist: Netlist, memories: Memories, reset: Cpu['reset'], adapter?: Adapter): Wiring {
  const { model } = netlist;
  const { rom, handler, ram, registers } = memories;
  const registerPrints = printsOf(netlist, 'register');
  const conforms = registerPrints.length > 0;
  const romWords = rom && Math.min(reach(netlist, rom.array), rom.last + 1) - rom.first;
  const ramWords = ram?.size;
  // Where one memory holds both, programs get its lower half and data its upper.
  const half = rom && rom.array === ram ? 2 ** Math.floor(Math.log2(ram.size) - 1) : undefined;
  const dataBase = adapter?.fit.data?.base ?? (half ?? 0) * 4;
  const place =
    ram && (ram.offset > 0 ? { memory: ram.name, offset: ram.offset } : dataPlace(model, ram.name, dataBase));
  const stores = place ? memoryPortsOf(model, place, dataBase) : [];
  const printed = printedStores(netlist, stores);
  const [pcName, pc, textBase] = (conforms && !half ? undefined : findPc(netlist, reset)) ?? [];
  const index = rom?.array.reads[0].address;
  const cpu: Partial<Cpu> = {
    rom: rom && { memory: rom.array.name, offset: rom.first },
    handlerRom: handler && { memory: handler.array.name, offset: handler.first },
    ram: place,
    fetch: half
      ? pc && fetchAt(pc, textBase ?? 0)
      : rom && index && sub(zext(resize(index, Math.min(index.width, 30)), 32), rom.first),
    registerWrites: conforms
      ? registerPrints.map(({ target, value, ...rest }) => ({
          ...rest,
          index: resize(target, 5),
          value: resize(value, 32),
        }))
      : registers && registerPortsOf(model, registers.name),
    memoryWrites: printed.length > 0 ? printed : stores,
  };
  const macroscopicPc = ['macroscopic_pc', 'addr'].find((name) => netlist.outputs.includes(name));
  if (model.inputs.has('interrupt') && macroscopicPc) {
    cpu.interrupt = { input: 'interrupt', pc: resize(signalOf(model, macroscopicPc) as Term, 32) };
  }
  const watched = [
    !conforms && !adapter?.registerWrite && registers,
    printed.length === 0 && !adapter?.memoryWrite && ram,
  ];
  const names = watched.flatMap((array) => (array ? array.name : []));
  const others = conforms ? COURSE_PROFILES : ['harris', ...COURSE_PROFILES];
  return {
    cpu,
    facts: {
      candidates: handler || cpu.interrupt ? ['p7-classic', 'p7'] : others,
      conforms,
      romWords: half ?? romWords,
      ramWords: half ?? ramWords,
      dataBase,
      textBase,
      startsZero: conforms ? {} : { registers: !!registers && isCleared(registers), data: !!ram && isCleared(ram) },
    },
    reachableWords: ram && reach(netlist, ram) - ram.offset,
    registers: registers?.name,
    pc: pcName,
    notes:
      names.length > 0 && !adapter
        ? [`No trace prints were found, so the writes to ${names.join(' and ')} are watched.`]
        : [],
  };
}
