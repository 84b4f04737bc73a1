/** Turns an imported circuit into a CPU: where its program goes, and where its writes show. */
import { type Diagnostic, InputError } from '../../input/diagnostic.js';
import { read, variable } from '../../model/build.js';
import type { Cpu } from '../../model/cpu.js';
import type { Memory } from '../../model/model.js';
import type { Term } from '../../model/term.js';
import { distinct, type Imported, keepCone } from '../circuit.js';
import type { Circuit } from '../project.js';
import { findReset, holdLow } from './inputs.js';
import { findRams, findRom, placeProgram } from './memories.js';
import { matchPins, type Role } from './pins.js';
import { memoryPins, ramPorts, registerFilePorts, registerPins } from './writes.js';

export interface FoundCpu {
  cpu: Cpu;
  romWords: number;
  ramWords?: number;
  notes: string[];
  diagnostics: Diagnostic[];
}

function pinTerms(circuit: Circuit, { outputs }: Imported): Partial<Record<Role, Term>> {
  const pins = new Map(outputs.map((pin) => [pin.component, pin]));
  const roles = Object.entries(matchPins(circuit, (component) => pins.get(component)?.label ?? ''));
  return Object.fromEntries(
    roles.flatMap(([role, component]) => {
      const pin = pins.get(component);
      return pin ? [[role, variable(pin.name, pin.width)]] : [];
    }),
  );
}

/** What must be kept of the model. */
function rootsOf({ model, fetch, reset, rom, ram, registerWrites, memoryWrites }: Cpu): Term[] {
  const wordOf = (name: string): Term => read(name, fetch, (model.memories.get(name) as Memory).width);
  return [
    ...[rom, ram].flatMap((place) => (place ? [wordOf(place.memory)] : [])),
    ...(reset ? [variable(reset.input, 1)] : []),
    ...[...registerWrites, ...memoryWrites].flatMap((port) => Object.values(port).filter(Boolean)),
  ];
}

/** `given` is what an adapter names; the rest is looked for. */
export function findCpu(circuit: Circuit, imported: Imported, given: Partial<Cpu>): FoundCpu {
  const { schematic, inputs } = imported;
  const { model } = schematic;
  const notes: string[] = [];
  // A broken wire is the likeliest reason why a part cannot be found.
  const lacks = (message: string, remedy: string): never => {
    const missing: Diagnostic = {
      severity: 'error',
      message: `the circuit "${circuit.name}" ${message}`,
      remedy,
      at: circuit.at,
    };
    throw new InputError([...distinct(schematic.faults.values()), missing]);
  };

  const resetName = given.reset?.input ?? findReset(imported)?.name;
  const reset = given.reset ?? (resetName === undefined ? undefined : { input: resetName, cycles: 1 });
  const idle = inputs.filter(({ name }) => name !== resetName && model.inputs.has(name));
  holdLow(model, idle);
  if (idle.length > 0) notes.push(`Input pins held at 0: ${idle.map(({ name }) => name).join(', ')}.`);

  const pins = pinTerms(circuit, imported);
  const romName =
    given.rom?.memory ??
    findRom(schematic, resetName, pins.Instr) ??
    lacks('has no 32-bit ROM that a PC addresses', "name the CPU's circuit with --top, or its ROM in an adapter");
  const { rom, fetch } = placeProgram(schematic, resetName, romName);
  const rams = given.ram ? [given.ram.memory] : findRams(schematic, resetName, romName);
  const isWordRam = rams.length === 1 && model.memories.get(rams[0])?.width === 32;

  const registerWrites =
    given.registerWrites ?? registerPins(pins) ?? registerFilePorts(schematic, { rom, fetch, reset });
  const memoryWrites = given.memoryWrites ?? memoryPins(pins) ?? (isWordRam ? ramPorts(model, rams[0]) : []);
  if (!given.memoryWrites && (registerWrites.length === 0 || memoryWrites.length === 0)) {
    lacks(
      `has neither the standard output pins nor a ${registerWrites.length === 0 ? 'register file' : '32-bit RAM'} that can be found`,
      'label output pins RegWrite, RegAddr, RegData, MemWrite, MemAddr and MemData, or name the signals in an adapter',
    );
  }
  const ram = isWordRam ? { memory: rams[0], offset: 0 } : undefined;
  const cpu: Cpu = { model, timing: 'single-cycle', reset, rom, ram, fetch, registerWrites, memoryWrites, ...given };

  const sizeOf = (name: string): number => 2 ** (model.memories.get(name) as Memory).addressWidth;
  const ramSizes = [...rams.map(sizeOf), ...(pins.MemAddr ? [2 ** pins.MemAddr.width] : [])];
  const cone = keepCone(schematic, rootsOf(cpu));
  return {
    cpu: { ...cpu, model: cone.model },
    romWords: sizeOf(romName) - cpu.rom.offset,
    ramWords: ramSizes.length > 0 ? Math.min(...ramSizes) : undefined,
    notes,
    diagnostics: cone.diagnostics,
  };
}
