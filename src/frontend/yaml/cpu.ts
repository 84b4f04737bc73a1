/** Finds the programmer's state in a finished netlist, and where to watch it change. */
import { type Position, reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import { asChoice, asEntries, asRecord, asText, type YamlNode } from '../../core/input/yaml.js';
import { add, concat, constant, FALSE, sub, TRUE, zext } from '../../core/model/build.js';
import type { Cpu, InterruptPort, MemoryPort } from '../../core/model/cpu.js';
import { afterReset, anyState, flattener, frame } from '../../core/model/frame.js';
import { wordAfter } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { substitute } from '../../core/model/walk.js';
import type { Isa } from '../../isa/spec/isa.js';
import type { Fit } from '../../isa/spec/load.js';
import type { Store } from './context.js';
import { type Block, RESET } from './context.js';
import { readValue } from './multiplexer.js';
import { abandon } from './netlist.js';

export const CPU_KEYS = ['pc', 'state', 'timing', 'interrupt'] as const;
type Fields = Partial<Record<(typeof CPU_KEYS)[number], YamlNode>>;

function hex(value: number | bigint): string {
  return `0x${value.toString(16)}`;
}

function findStore(holds: Store['holds'], { stores }: Block, at: Position): Store {
  const [store, second] = stores.filter((each) => each.holds === holds);
  if (!store) reject(at, `no memory holds the ${holds}`, `add "holds: ${holds}" to one under memories`);
  if (second) reject(second.at, `two memories hold the ${holds}`, 'keep "holds" on one');
  if (holds === 'registers' && store.words !== 32) reject(store.at, 'there must be 32 registers', 'write "words: 32"');
  if (holds !== 'program' && !store.write) reject(store.at, `nothing writes ${store.name}`, 'give it a "write" port');
  if (holds === 'program' && store.reads.length === 0) {
    reject(store.at, `nothing reads ${store.name}`, `fetch from it, as in "Instr: ${store.name}[PC[6:2]]"`);
  }
  return store;
}

function findPc(node: YamlNode | undefined, { netlist }: Block, at: Position): Term {
  if (node) return readValue(node, netlist.scope(), 'pc', 32);
  const name = [...netlist.model.registers.keys()].find((register) => /(^|\.)pc$/i.test(register));
  const pc = name === undefined ? undefined : netlist.signal(name);
  if (pc?.width === 32) return pc;
  return reject(at, 'there is no 32-bit register named PC', 'add "pc: ...", the address of the current instruction');
}

/** Reports a second opinion on where execution starts. */
function checkResetAddress(start: number, rom: Store, { netlist, resets }: Block): void {
  const remedy = 'keep the one that is meant';
  if (rom.base && rom.base.address !== start) {
    const message = `two reset addresses: ${rom.name} starts at ${hex(rom.base.address)}, but PC at ${hex(start)}`;
    netlist.error(rom.base.at, message, remedy);
  }
  const inReset = frame(netlist.model, anyState(netlist.model), (input) => (input === RESET ? TRUE : input));
  for (const { name, at, value, next } of resets.filter((each) => /(^|\.)pc$/i.test(each.name))) {
    const other = inReset.value(next);
    if (other.op !== 'const' || other === value) continue;
    const both = `${name} resets to ${hex(value.value)}, but its next value to ${hex(other.value)}`;
    netlist.error(at, `two reset addresses: ${both}`, remedy);
  }
}

function memoryPort({ name, write, trace, base }: Store, pc: Term | undefined): MemoryPort {
  if (!write) abandon();
  const { enable, address } = write;
  return {
    enable,
    address: trace.address ?? add(zext(concat(address, constant(2, 0)), 32), base?.address ?? 0),
    value: wordAfter(name, write),
    pc: trace.pc ?? pc,
  };
}

function readInterrupt(node: YamlNode, { netlist }: Block): InterruptPort {
  const { input, pc, acknowledge } = asRecord(node, 'interrupt', ['input', 'pc'], ['acknowledge']);
  const { text, at } = asText(input, 'input');
  if (netlist.model.inputs.get(text)?.width !== 1) reject(at, `${text} is no one-bit input`, 'list it under inputs');
  return {
    input: text,
    pc: readValue(pc, netlist.scope(), 'pc', 32),
    acknowledge: acknowledge && readValue(acknowledge, netlist.scope(), 'acknowledge', 1),
  };
}

/** The design's register for each of the spec's: the one that `state` names, or else the one of the same name. */
function findState(node: YamlNode | undefined, isa: Isa, { netlist }: Block): Map<string, string> {
  const registers = [...netlist.model.registers.keys()];
  const state = new Map<string, string>();
  for (const [name, { ghost, width }] of isa.state) {
    const register = registers.find((each) => each.split('.').at(-1) === name);
    if (!ghost && register && netlist.model.registers.get(register)?.width === width) state.set(name, register);
  }
  for (const { key, value } of asEntries(node, 'state')) {
    const { text, at } = asText(value, 'a register');
    const wanted =
      isa.state.get(key.text) ?? reject(key.at, `the spec has no ${key.text}`, suggest(key.text, isa.state.keys()));
    const { width } = netlist.model.registers.get(text) ?? reject(at, `no register ${text}`, suggest(text, registers));
    if (width !== wanted.width)
      reject(at, `${key.text} has ${wanted.width} bits, not ${width}`, 'name another register');
    state.set(key.text, text);
  }
  return state;
}

/** The CPU, and what the spec must take from it. The model must be complete and free of loops. */
export function findCpu(fields: Fields, isa: Isa, block: Block, at: Position): { cpu: Cpu; fit: Fit } {
  const { netlist } = block;
  const { model } = netlist;
  const [rom, gpr, ram] = (['program', 'registers', 'data'] as const).map((holds) => {
    return netlist.attempt(() => findStore(holds, block, at));
  });
  const pc = findPc(fields.pc, block, at);
  if (!rom || !gpr?.write || !ram) abandon();
  const atStart = afterReset(model, RESET.name);
  const [start, offset] = [atStart(pc), atStart(rom.reads[0])];
  if (start.op !== 'const' || offset.op !== 'const' || start.value % 4n !== 0n) {
    reject(at, 'reset does not give PC a fixed word address', 'add "reset: 0x3000" to the register');
  }
  checkResetAddress(Number(start.value), rom, block);
  const timing = fields.timing ? asChoice(fields.timing, 'timing', ['single-cycle', 'pipelined']) : 'single-cycle';
  const writerPc = timing === 'single-cycle' ? pc : undefined;
  const { enable, address: index } = gpr.write;
  const cpu: Cpu = {
    model,
    timing,
    reset: { input: RESET.name, cycles: 1 },
    rom: { memory: rom.name, offset: Number(offset.value) },
    ram: { memory: ram.name, offset: 0 },
    fetch: zext(sub(rom.reads[0], offset), 32),
    registerWrites: [{ enable, index, value: wordAfter(gpr.name, gpr.write), pc: gpr.trace.pc ?? writerPc }],
    memoryWrites: [memoryPort(ram, writerPc)],
    interrupt: fields.interrupt && readInterrupt(fields.interrupt, block),
    architecture: {
      pc: substitute(flattener(model)(pc), new Map([[RESET.name, FALSE]])),
      gpr: { memory: gpr.name },
      state: findState(fields.state, isa, block),
    },
  };
  const fit: Fit = {
    text: { base: Number(start.value), words: Math.min(rom.words, 2 ** offset.width - cpu.rom.offset) },
    data: { base: ram.base?.address ?? 0, words: ram.words },
    startsZero: { registers: gpr.zeroed, data: ram.zeroed },
  };
  return { cpu, fit };
}
