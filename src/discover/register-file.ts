/** Finds the register file by loading each register in turn, and seeing which of the circuit's registers takes the value. */
import { any, constant, FALSE, firstOf, not } from '../core/model/build.js';
import type { Cpu, RegisterPort } from '../core/model/cpu.js';
import type { Model, Register } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { DryRun } from './dry-run.js';
import { LATENCY } from './memories.js';

type Write = Pick<RegisterPort, 'enable' | 'value'>;
type Fetching = Pick<Cpu, 'model' | 'rom' | 'fetch' | 'reset'>;

const REGISTERS = 31;
/** A register file may be miswired in part. */
const FEWEST_FOUND = 8;
/** Register `$n` is loaded with `TAG + n`. */
const TAG = 0x5a40;
/** `ori`, `lui`, `addi` and `addiu`: any one may be broken or missing. */
const LOADERS = [
  { opcode: 0x34000000, scale: 1 },
  { opcode: 0x3c000000, scale: 0x10000 },
  { opcode: 0x20000000, scale: 1 },
  { opcode: 0x24000000, scale: 1 },
];

interface Load {
  write: Write;
  cycle: number;
  value: number;
}

/** A register's next value chooses between what is written and what it holds, unless it is written always or never. */
function writeOf({ wires, registers }: Model, name: string): Write {
  const definition = (term: Term): Term => {
    const value = term.op === 'var' && wires.get(term.name)?.value;
    return value ? definition(value) : term;
  };
  const isHeld = (term: Term): boolean => {
    const value = definition(term);
    return value.name === name || (value.op === 'mux' && value.args.slice(1).some((arm) => arm.name === name));
  };
  const { next } = registers.get(name) as Register;
  if (next.op !== 'mux') return { enable: FALSE, value: next };
  const [condition, then, otherwise] = next.args;
  return isHeld(then) ? { enable: not(condition), value: otherwise } : { enable: condition, value: then };
}

/** Those of `writes` that happen exactly once while a program loads all registers. */
function singleLoads(cpu: Fetching, opcode: number, writes: Write[]): Load[] {
  const { rom, fetch } = cpu;
  let drained = 0;
  const word = (address: number): number => {
    const register = address - rom.offset + 1;
    return drained === 0 && register >= 1 && register <= REGISTERS ? opcode + (register << 16) + TAG + register : 0;
  };
  const run = new DryRun(cpu, new Map([[rom.memory, word]]));
  const loads: Load[] = [];
  for (let cycle = 0; cycle < REGISTERS * LATENCY && drained < LATENCY; cycle++, run.step()) {
    if (drained > 0 || run.value(fetch) >= REGISTERS) drained++;
    for (const write of writes) {
      if (run.value(write.enable)) loads.push({ write, cycle, value: run.value(write.value) });
    }
  }
  return loads.filter(({ write }) => loads.filter((other) => other.write === write).length === 1);
}

function portsOf(loads: Load[], scale: number): RegisterPort[] {
  const numberOf = ({ value }: Load): number => value / scale - TAG;
  const isRegister = (number: number): boolean => Number.isInteger(number) && number >= 1 && number <= REGISTERS;
  const tagged = loads.filter((load) => isRegister(numberOf(load)));
  if (tagged.length < FEWEST_FOUND) return [];
  const [first, second] = tagged;
  const pace = (second.cycle - first.cycle) / (numberOf(second) - numberOf(first));
  return loads.flatMap((load) => {
    if (tagged.includes(load)) return { ...load.write, index: constant(5, numberOf(load)) };
    // A $gp or $sp that is stored with an offset, so as to start as in MARS, is known by its turn.
    const number = numberOf(first) + (load.cycle - first.cycle) / pace;
    return isRegister(number) ? { ...first.write, enable: load.write.enable, index: constant(5, number) } : [];
  });
}

/** One port for all registers, or none if no register file is found. */
export function registerFilePorts(cpu: Fetching): RegisterPort[] {
  const words = [...cpu.model.registers].filter(([, { width }]) => width === 32);
  const writes = words.map(([name]) => writeOf(cpu.model, name));
  for (const { opcode, scale } of LOADERS) {
    const ports = portsOf(singleLoads(cpu, opcode, writes), scale);
    if (ports.length === 0) continue;
    const chosen = (key: 'index' | 'value'): Term => {
      const cases = ports.map((port) => [port.enable, port[key]] as const);
      return firstOf(cases, ports[0][key]);
    };
    return [{ enable: any(ports.map(({ enable }) => enable)), index: chosen('index'), value: chosen('value') }];
  }
  return [];
}
