/** Connects what an adapter names to a model. */
import { elaborate, elaborateCondition, type Scope } from '../../core/expression/elaborate.js';
import { parseExpression } from '../../core/expression/parser.js';
import { type Position, reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import type { YamlText } from '../../core/input/yaml.js';
import {
  add,
  and,
  any,
  concat,
  constant,
  eq,
  FALSE,
  not,
  read,
  resize,
  slice,
  sub,
  ult,
  variable,
  zext,
} from '../../core/model/build.js';
import { changeOf } from '../../core/model/change.js';
import type { Cpu, MemoryPlace, MemoryPort, RegisterPort } from '../../core/model/cpu.js';
import { afterReset, afterWrites, flattener } from '../../core/model/frame.js';
import type { Memory, Model } from '../../core/model/model.js';
import { wordWritesOf } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';
import type { Adapter, WriteSignals } from './adapter.js';

export function signalOf({ inputs, wires, registers }: Model, name: string): Term | undefined {
  const width = (inputs.get(name) ?? registers.get(name) ?? wires.get(name)?.value)?.width;
  return width === undefined ? undefined : variable(name, width);
}

function scopeOf(model: Model): Scope {
  const names = [...model.inputs.keys(), ...model.registers.keys(), ...model.wires.keys()];
  return { value: (name) => signalOf(model, name), names: () => names.filter((name) => !name.includes('$')) };
}

/** An adapter's expression over the signals of `model`. */
export function expressionOf(model: Model, text: YamlText, width: number): Term {
  return resize(elaborate(parseExpression(text), scopeOf(model)), width);
}

export function conditionOf(model: Model, text: YamlText): Term {
  return elaborateCondition(parseExpression(text), scopeOf(model));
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
export function resetValueOf(model: Model, reset: Cpu['reset'], term: Term): number | undefined {
  const value = afterReset(model, reset?.input)(term);
  return value.op === 'const' ? Number(value.value) : undefined;
}

/** Each write to `name` as the index and the whole word after it. Writes to parts of one word make one. */
function wordWrites(model: Model, name: string): { enable: Term; index: Term; value: Term }[] {
  const memory = model.memories.get(name) as Memory;
  const flatten = flattener(model);
  const writes = wordWritesOf(memory).map((write) => {
    const isHeld = (term: Term): boolean =>
      term.op === 'read' && term.name === name && flatten(term.args[0]) === flatten(write.address);
    const { enable, value } = changeOf(model, write.value, isHeld);
    return { ...write, enable: and(write.enable, enable), value };
  });
  const parts = writes.filter(({ mask }) => mask);
  const merged = afterWrites(
    { ...memory, writes: parts },
    (index) => read(name, index, 32),
    (term) => term,
  );
  return writes.flatMap((write) => {
    const { enable, address: index, value, mask } = write;
    const later = mask ? parts.slice(parts.indexOf(write) + 1) : [];
    const isLast = not(any(later.map((other) => and(other.enable, eq(other.address, index)))));
    return enable === FALSE ? [] : { enable: and(enable, isLast), index, value: mask ? merged(index) : value };
  });
}

export function registerPortsOf(model: Model, memory: string): RegisterPort[] {
  return wordWrites(model, memory).map(({ enable, index, value }) => {
    // Entries beyond the 32 hold such things as HI and LO.
    return { enable: index.width > 5 ? and(enable, ult(index, 32)) : enable, index: resize(index, 5), value };
  });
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
  const signal = (text: YamlText, width: number): Term => expressionOf(model, text, width);
  const port = ({ enable, target, value, pc }: WriteSignals, width: number) => ({
    target: signal(target, width),
    rest: {
      enable: conditionOf(model, enable),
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
    const base = text?.base ?? resetValueOf(model, cpu.reset, pc);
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
