/** The write ports of a CPU: from its output pins, or else from its register file and RAM themselves. */
import { any, concat, constant, firstOf, not, resize, variable } from '../../model/build.js';
import type { Cpu, MemoryPort, RegisterPort } from '../../model/cpu.js';
import type { Model, Register } from '../../model/model.js';
import type { Term } from '../../model/term.js';
import { range, type Write } from '../parts/part.js';
import type { Schematic } from '../schematic.js';
import { LATENCY } from './memories.js';
import type { Role } from './pins.js';
import { Trial } from './trial.js';

type Pins = Partial<Record<Role, Term>>;

const REGISTERS = 31;
/** Where register `$n` can be told by its value. */
const tag = (register: number): number => 0x5a40 + register;
/** `ori`, `lui`, `addi` and `addiu`: any one may be broken or missing. */
const LOADERS = [
  { opcode: 0x34000000, scale: 1 },
  { opcode: 0x3c000000, scale: 0x10000 },
  { opcode: 0x20000000, scale: 1 },
  { opcode: 0x24000000, scale: 1 },
];

function byteAddress(wordIndex: Term): Term {
  return resize(concat(wordIndex, constant(2, 0)), 32);
}

export function registerPins({ RegWrite, RegAddr, RegData, pc }: Pins): RegisterPort[] | undefined {
  return RegWrite && RegAddr && RegData && [{ enable: RegWrite, index: RegAddr, value: RegData, pc }];
}

/** An address of fewer than 32 bits counts words. */
export function memoryPins({ MemWrite, MemAddr, MemData, pc }: Pins): MemoryPort[] | undefined {
  if (!MemWrite || !MemAddr || !MemData) return undefined;
  return [{ enable: MemWrite, address: MemAddr.width < 32 ? byteAddress(MemAddr) : MemAddr, value: MemData, pc }];
}

/** The state after a program that puts its tag in each register. */
function tagRegisters(
  model: Model,
  { rom, fetch, reset }: Pick<Cpu, 'rom' | 'fetch' | 'reset'>,
  opcode: number,
): Trial {
  let isLoading = true;
  const word = (address: number): number => {
    const register = address - rom.offset + 1;
    return isLoading && register >= 1 && register <= REGISTERS ? opcode + (register << 16) + tag(register) : 0;
  };
  const trial = new Trial(model, reset?.input, new Map([[rom.memory, word]]));
  for (let cycle = 0; cycle < REGISTERS * LATENCY && trial.value(fetch) < REGISTERS; cycle++) trial.step();
  isLoading = false;
  for (let cycle = 0; cycle < LATENCY; cycle++) trial.step();
  return trial;
}

/** A register's next value chooses between what is written and `held`. */
function writeOf({ next }: Register, held: Term): Write {
  if (next.op !== 'mux') return { enable: constant(1, 1), value: next };
  const [condition, then, otherwise] = next.args;
  return then === held ? { enable: not(condition), value: otherwise } : { enable: condition, value: then };
}

function portsOfTagged({ model, cells }: Schematic, numberIn: (place: Term) => number | undefined): RegisterPort[] {
  const writes = [...cells].flatMap(([name, { width, wire }]) => {
    const number = width === 32 ? numberIn(variable(name, 32)) : undefined;
    if (number === undefined) return [];
    return [{ ...writeOf(model.registers.get(name) as Register, variable(wire, 32)), index: constant(5, number) }];
  });
  if (writes.length < REGISTERS / 2) return [];
  const chosen = (key: 'index' | 'value'): Term =>
    firstOf(
      writes.map((write) => [write.enable, write[key]]),
      writes[0][key],
    );
  return [{ enable: any(writes.map(({ enable }) => enable)), index: chosen('index'), value: chosen('value') }];
}

/** Finds the register file by loading each register and seeing where its value went. */
export function registerFilePorts(schematic: Schematic, cpu: Pick<Cpu, 'rom' | 'fetch' | 'reset'>): RegisterPort[] {
  for (const { opcode, scale } of LOADERS) {
    const trial = tagRegisters(schematic.model, cpu, opcode);
    const numberIn = (place: Term): number | undefined =>
      range(REGISTERS + 1)
        .slice(1)
        .find((register) => trial.value(place) === tag(register) * scale);
    const ports = portsOfTagged(schematic, numberIn);
    if (ports.length > 0) return ports;
  }
  return [];
}
