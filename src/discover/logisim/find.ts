/** Turns an imported circuit into a CPU: where its program goes, and where its writes show. */

import { type Diagnostic, InputError } from '../../core/input/diagnostic.js';
import { read, variable } from '../../core/model/build.js';
import type { Cpu, MemoryPlace } from '../../core/model/cpu.js';
import type { Memory } from '../../core/model/model.js';
import { termsOf } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import { applyAdapter, memoryPortsOf } from '../../frontend/adapter/wiring.js';
import type { Imported } from '../../frontend/logisim/circuit.js';
import { coneOf } from '../../frontend/logisim/cone.js';
import { distinct } from '../../frontend/logisim/faults.js';
import type { Circuit } from '../../frontend/logisim/project.js';
import type { Schematic } from '../../frontend/logisim/schematic.js';
import { loadIsa } from '../../isa/spec/load.js';
import { findRom, findWritable } from '../memories.js';
import { registerFilePorts } from '../register-file.js';
import { findReset, holdLow } from './inputs.js';
import { matchPins, type Role } from './pins.js';
import { placeProgram } from './program.js';
import { memoryPins, registerPins } from './writes.js';

interface FoundCpu {
  cpu: Cpu;
  /** The reset address, unless running the CPU shows another. */
  base: number;
  romWords: number;
  ramWords?: number;
  notes: string[];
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
    ...[...registerWrites, ...memoryWrites].flatMap(termsOf),
  ];
}

/** A broken wire is the likeliest reason why a part cannot be found, so the schematic's faults come first. */
function refuse({ name, at }: Circuit, { faults }: Schematic, lack: string, remedy: string): never {
  const missing: Diagnostic = { severity: 'error', message: `the circuit "${name}" ${lack}`, remedy, at };
  throw new InputError([...distinct(faults.values()), missing]);
}

/** What the adapter names is taken as it is; the rest is looked for. */
export function findCpu(circuit: Circuit, imported: Imported, adapter?: Adapter): FoundCpu {
  const { schematic, inputs } = imported;
  const { model } = schematic;
  const notes: string[] = [];

  const resetPin = findReset(imported);
  const found = { reset: resetPin && { input: resetPin.name, cycles: 1 } };
  const given: Partial<Cpu> = adapter ? applyAdapter(adapter, model, found) : found;
  const { reset } = given;
  const idle = inputs.filter(({ name }) => name !== reset?.input && model.inputs.has(name));
  holdLow(model, idle);
  if (idle.length > 0) notes.push(`Input pins held at 0: ${idle.map(({ name }) => name).join(', ')}.`);

  const pins = pinTerms(circuit, imported);
  const started = { model, reset };
  const storages = [...schematic.stores].map(([name, { width, address }]) => {
    return { name, width, size: 2 ** address.width, reads: [{ address }] };
  });
  const named = (place?: MemoryPlace) => storages.find(({ name }) => name === place?.memory);
  const fetched = named(given.rom) ?? findRom(started, storages, pins.Instr);
  if (!fetched) {
    const remedy = "name the CPU's circuit with --top, or its ROM in an adapter";
    refuse(circuit, schematic, 'has no 32-bit ROM that a PC addresses', remedy);
  }
  const { rom, base, ...program } = placeProgram(started, fetched);
  const fetch = (adapter?.pc && given.fetch) ?? program.fetch;
  const namedRam = named(given.ram);
  const rams = namedRam ? [namedRam] : findWritable(started, storages, fetched).data;
  const ram =
    given.ram ?? (rams.length === 1 && rams[0].width === 32 ? { memory: rams[0].name, offset: 0 } : undefined);

  let registerWrites = given.registerWrites ?? registerPins(pins);
  let memoryWrites = given.memoryWrites ?? memoryPins(pins);
  if (!registerWrites || !memoryWrites) notes.push('Without the standard output pins, writes are watched inside.');
  registerWrites ??= registerFilePorts({ model, rom, fetch, reset }, loadIsa('p6-classic'));
  memoryWrites ??= ram ? memoryPortsOf(model, ram, 0) : [];
  if (!given.memoryWrites && (registerWrites.length === 0 || memoryWrites.length === 0)) {
    const part = registerWrites.length === 0 ? 'register file' : '32-bit RAM';
    const remedy =
      'add pins RegWrite, RegAddr, RegData, MemWrite, MemAddr and MemData, or name the signals in an adapter';
    refuse(circuit, schematic, `has neither the standard output pins nor a ${part} that can be found`, remedy);
  }

  const cpu: Cpu = { model, timing: 'single-cycle', reset, rom, ram, fetch, registerWrites, memoryWrites };
  const ramSizes = [...rams.map(({ size }) => size), ...(pins.MemAddr ? [2 ** pins.MemAddr.width] : [])];
  return {
    cpu: { ...cpu, model: coneOf(model, rootsOf(cpu)) },
    base,
    romWords: fetched.size - rom.offset,
    ramWords: ramSizes.length > 0 ? Math.min(...ramSizes) : undefined,
    notes,
  };
}
