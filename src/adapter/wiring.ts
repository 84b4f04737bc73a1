/** Connects what an adapter names to a model. */
import { elaborate, elaborateCondition, type Scope } from '../expression/elaborate.js';
import { parseExpression } from '../expression/parser.js';
import { type Position, reject } from '../input/diagnostic.js';
import { suggest } from '../input/suggest.js';
import type { YamlText } from '../input/yaml.js';
import {
  add,
  and,
  concat,
  constant,
  FALSE,
  not,
  or,
  read,
  resize,
  slice,
  sub,
  TRUE,
  variable,
  zext,
} from '../model/build.js';
import type { Cpu, MemoryPlace, MemoryPort, RegisterPort } from '../model/cpu.js';
import { frame, powerOnState } from '../model/frame.js';
import type { Memory, Model } from '../model/model.js';
import type { Term } from '../model/term.js';
import { postorder } from '../model/walk.js';
import type { Adapter, WriteSignals } from './adapter.js';

export function signalOf({ inputs, wires, registers }: Model, name: string): Term | undefined {
  const width = (inputs.get(name) ?? registers.get(name) ?? wires.get(name)?.value)?.width;
  return width === undefined ? undefined : variable(name, width);
}

function scopeOf(model: Model): Scope {
  const names = [...model.inputs.keys(), ...model.registers.keys(), ...model.wires.keys()];
  return { value: (name) => signalOf(model, name), names: () => names.filter((name) => !name.includes('$')) };
}

/** The input of `Cpu.reset`, given `name` or `~name`. For the latter, `model` gets a new input that drives it. */
export function connectReset(model: Model, text: string, at: Position | undefined): string {
  const name = text.replace(/^[!~]\s*/, '');
  const ports = [...model.inputs].filter(([, { kind, width }]) => kind === 'port' && width === 1).map(([port]) => port);
  if (!ports.includes(name)) reject(at, `the design has no one-bit input ${name}`, suggest(name, ports));
  if (name === text) return name;
  const inverse = `${name}$inverse`;
  model.wires.set(name, { value: not(variable(inverse, 1)), at: model.inputs.get(name)?.at });
  model.inputs.delete(name);
  model.inputs.set(inverse, { width: 1, kind: 'port' });
  return inverse;
}

function namedMemory({ memories }: Model, { text, at }: YamlText): string {
  const { width } =
    memories.get(text) ?? reject(at, `the design has no memory ${text}`, suggest(text, memories.keys()));
  if (width !== 32) reject(at, `the words of ${text} have ${width} bits`, 'name a memory of 32-bit words');
  return text;
}

/** A term's value in the first cycle after reset, if reset fixes it. */
export function afterReset(model: Model, reset: Cpu['reset'], term: Term): number | undefined {
  const cycle = (state = powerOnState(model), level = TRUE) =>
    frame(model, state, (input) => (input.name === reset?.input ? level : input));
  const value = cycle(reset && cycle().next, FALSE).value(term);
  return value.op === 'const' ? Number(value.value) : undefined;
}

/** Each write to `memory` as the index and the whole word after it. */
function wordWrites({ memories }: Model, memory: string): { enable: Term; index: Term; value: Term }[] {
  return (memories.get(memory) as Memory).writes.flatMap((write) => {
    if (write.kind !== 'word') return [];
    const { enable, address, value, mask } = write;
    return {
      enable,
      index: address,
      value: mask ? or(and(value, mask), and(read(memory, address, 32), not(mask))) : value,
    };
  });
}

export function registerPortsOf(model: Model, memory: string): RegisterPort[] {
  return wordWrites(model, memory).map((write) => ({ ...write, index: resize(write.index, 5) }));
}

/** `base` is the byte address of the word at `ram.offset`. */
export function memoryPortsOf(model: Model, ram: MemoryPlace, base: number): MemoryPort[] {
  return wordWrites(model, ram.memory).map(({ enable, index, value }) => {
    return { enable, address: add(zext(concat(index, constant(2, 0)), 32), base - ram.offset * 4), value };
  });
}

/** Where data at byte address `base` lies in a memory that ignores the address bits that it has no words for. */
export function dataPlace({ memories }: Model, memory: string, base: number): MemoryPlace {
  return { memory, offset: (base / 4) % 2 ** (memories.get(memory) as Memory).addressWidth };
}

/** `Cpu.fetch` for a CPU whose next instruction is at the byte address `pc`. */
export function fetchAt(pc: Term, base: number): Term {
  return zext(slice(sub(resize(pc, 32), base), 31, 2), 32);
}

/** The address at which the design reads its ROM, as `Cpu.fetch`. */
function fetchFrom({ wires }: Model, { memory, offset }: MemoryPlace): Term | undefined {
  const terms = postorder([...wires.values()].map(({ value }) => value));
  const address = terms.find(({ op, name }) => op === 'read' && name === memory)?.args[0];
  return address && zext(sub(address, offset), 32);
}

/** `found`, with what the adapter names in its place. It may add an input to `model`, for a reset that is active low. */
export function applyAdapter(adapter: Adapter, model: Model, found: Partial<Cpu>): Partial<Cpu> {
  const scope = scopeOf(model);
  const signal = (text: YamlText, width: number): Term => resize(elaborate(parseExpression(text), scope), width);
  const port = ({ enable, target, value, pc }: WriteSignals, width: number) => ({
    target: signal(target, width),
    rest: {
      enable: elaborateCondition(parseExpression(enable), scope),
      value: signal(value, 32),
      pc: pc && signal(pc, 32),
    },
  });
  const cpu = { ...found };
  const { text, data } = adapter.fit;
  const input = adapter.reset ? connectReset(model, adapter.reset.text, adapter.reset.at) : found.reset?.input;
  if (input !== undefined) cpu.reset = { input, cycles: adapter.resetCycles ?? found.reset?.cycles ?? 1 };
  if (adapter.rom && adapter.rom.text !== found.rom?.memory) {
    cpu.rom = { memory: namedMemory(model, adapter.rom), offset: 0 };
    cpu.fetch = fetchFrom(model, cpu.rom);
  }
  if (adapter.pc) {
    const pc = signal(adapter.pc, 32);
    const base = text?.base ?? afterReset(model, cpu.reset, pc);
    if (base === undefined) reject(adapter.pc.at, 'reset does not give this a fixed value', 'name the program counter');
    cpu.fetch = fetchAt(pc, base);
  }
  if (adapter.ram && adapter.ram.text !== found.ram?.memory) {
    cpu.ram = dataPlace(model, namedMemory(model, adapter.ram), data?.base ?? 0);
    if (!found.memoryWrites?.length) cpu.memoryWrites = memoryPortsOf(model, cpu.ram, data?.base ?? 0);
  }
  if (adapter.registers) {
    const ports = registerPortsOf(model, namedMemory(model, adapter.registers));
    if (!found.registerWrites?.length) cpu.registerWrites = ports;
  }
  if (adapter.registerWrite) {
    const { target, rest } = port(adapter.registerWrite, 5);
    cpu.registerWrites = [{ ...rest, index: target }];
  }
  if (adapter.memoryWrite) {
    const { target, rest } = port(adapter.memoryWrite, 32);
    cpu.memoryWrites = [{ ...rest, address: target }];
  }
  return cpu;
}
