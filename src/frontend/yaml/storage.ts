/** Registers and memories. */
import { elaborateCondition } from '../../core/expression/elaborate.js';
import { parseExpression } from '../../core/expression/parser.js';
import { reject } from '../../core/input/diagnostic.js';
import { asChoice, asInteger, asRecord, asText, type YamlEntry, type YamlNode } from '../../core/input/yaml.js';
import { and, constant, mux, not, read, TRUE, variable } from '../../core/model/build.js';
import type { Memory, WordWrite } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { type Block, RESET, type Store } from './context.js';
import { readValue } from './multiplexer.js';
import { parseDeclaration } from './names.js';

const MAX_WORDS = 1 << 20;

function readConstant(node: YamlNode, width: number, what: string): Term {
  const value = readValue(node, { value: () => undefined, names: () => [] }, what, width);
  return value.op === 'const' ? value : reject(node.at, `${what} must be a constant`, 'write a number');
}

function readCondition(node: YamlNode, { netlist, prefix }: Block, what: string): Term {
  const scope = netlist.scope(prefix);
  if (node.kind === 'map') return readValue(node, scope, what, 1);
  return elaborateCondition(parseExpression(asText(node, what)), scope);
}

export function addRegister({ key, value }: YamlEntry, block: Block): void {
  const { netlist, prefix } = block;
  const { name: local, at, width = 1 } = parseDeclaration(key);
  const name = prefix + local;
  const held = variable(name, width);
  const fields = asRecord(value, `register ${local}`, ['next'], ['reset', 'initial', 'enable', 'clear', 'cleared']);
  const resetValue = fields.reset && readConstant(fields.reset, width, `the reset value of ${local}`);
  const initial = fields.initial && readConstant(fields.initial, width, `the initial value of ${local}`).value;
  netlist.declare(name, at, resetValue && block.asynchronousReset ? mux(RESET, resetValue, held) : held);
  netlist.later(() => {
    const scope = netlist.scope(prefix);
    let next = readValue(fields.next, scope, `the next value of ${local}`, width);
    if (fields.reset && resetValue) block.resets.push({ name, at: fields.reset.at, value: resetValue, next });
    if (fields.enable) next = mux(readCondition(fields.enable, block, 'enable'), next, held);
    if (fields.clear) {
      const cleared = fields.cleared ? readValue(fields.cleared, scope, 'cleared', width) : constant(width, 0);
      next = mux(readCondition(fields.clear, block, 'clear'), cleared, next);
    }
    netlist.model.registers.set(name, { width, at, initial, next: resetValue ? mux(RESET, resetValue, next) : next });
  });
}

function readWrite(node: YamlNode, memory: Memory, block: Block, local: string): WordWrite {
  const { netlist, prefix } = block;
  const fields = asRecord(node, `the write port of ${local}`, ['address', 'value'], ['enable', 'mask']);
  // Each pin is a wire, so that findings and mutants can point at it.
  const pin = (pinName: string, field: YamlNode, width: number, build: () => Term): Term => {
    const wire = `${prefix}${local}.${pinName}`;
    netlist.define(wire, { at: field.at, width, role: 'unit', build });
    return variable(wire, width);
  };
  const bus = (pinName: string, field: YamlNode, width: number): Term =>
    pin(pinName, field, width, () => readValue(field, netlist.scope(prefix), `the ${pinName} of ${local}`, width));
  const { enable, address, value, mask } = fields;
  return {
    kind: 'word',
    enable: and(not(RESET), enable ? pin('enable', enable, 1, () => readCondition(enable, block, 'enable')) : TRUE),
    address: bus('address', address, memory.addressWidth),
    value: bus('value', value, memory.width),
    mask: mask && bus('mask', mask, memory.width),
  };
}

function readTrace(node: YamlNode, { netlist, prefix }: Block): Store['trace'] {
  const { pc, address } = asRecord(node, 'trace', [], ['pc', 'address']);
  return {
    pc: pc && readValue(pc, netlist.scope(prefix), 'the traced pc', 32),
    address: address && readValue(address, netlist.scope(prefix), 'the traced address', 32),
  };
}

export function addMemory({ key, value }: YamlEntry, block: Block): void {
  const { netlist, prefix } = block;
  const { name: local, at, width = 32 } = parseDeclaration(key);
  const name = prefix + local;
  const fields = asRecord(value, `memory ${local}`, ['words'], ['holds', 'base', 'reset', 'initial', 'write', 'trace']);
  const words = asInteger(fields.words, 'words', 2, Math.min(MAX_WORDS, Math.floor((MAX_WORDS * 32) / width)));
  const addressWidth = Math.ceil(Math.log2(words));
  const everyWord = { from: 0, to: 2 ** addressWidth - 1 };
  const resetValue = fields.reset && readConstant(fields.reset, width, `the reset value of ${local}`);
  const initial = fields.initial && readConstant(fields.initial, width, `the initial value of ${local}`);
  const memory: Memory = { addressWidth, width, at, initial: [], writes: [] };
  const reads: Term[] = [];
  netlist.declare(name, at);
  netlist.model.memories.set(name, memory);
  netlist.memories.set(name, {
    addressWidth,
    read(address) {
      reads.push(address);
      const word = read(name, address, width);
      return resetValue && block.asynchronousReset ? mux(RESET, resetValue, word) : word;
    },
  });
  const write = fields.write && readWrite(fields.write, memory, block, local);
  if (write) memory.writes.push(write);
  if (initial) memory.initial.push({ ...everyWord, value: initial.value });
  if (resetValue) memory.writes.push({ kind: 'fill', enable: RESET, ...everyWord, value: resetValue.value });
  if (!fields.holds) return;

  const holds = asChoice(fields.holds, 'holds', ['program', 'registers', 'data']);
  if (width !== 32) reject(at, `the words of ${local} must have 32 bits`, `write ${local} without a range`);
  if (holds === 'program' && !initial) memory.initial.push({ ...everyWord, value: 0n });
  const base = fields.base && { address: asInteger(fields.base, 'base'), at: fields.base.at };
  const store: Store = {
    name,
    at,
    holds,
    words,
    base,
    reads,
    write,
    zeroed: (resetValue ?? initial)?.value === 0n,
    trace: {},
  };
  block.stores.push(store);
  const { trace } = fields;
  if (trace) netlist.later(() => Object.assign(store.trace, readTrace(trace, block)));
}
