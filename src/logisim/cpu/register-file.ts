/** Finds the register file by loading each register in turn, and seeing which Register component takes the value. */
import { any, constant, FALSE, firstOf, not, variable } from '../../model/build.js';
import type { Cpu, RegisterPort } from '../../model/cpu.js';
import type { Model, Register } from '../../model/model.js';
import type { Term } from '../../model/term.js';
import type { Write } from '../parts/part.js';
import type { Schematic } from '../schematic.js';
import { LATENCY } from './memories.js';
import { Trial } from './trial.js';

type Fetching = Pick<Cpu, 'rom' | 'fetch' | 'reset'>;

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

/** A register's next value chooses between what is written and `held`, unless it is written always or never. */
function writeOf({ next }: Register, held: Term): Write {
  if (next.op !== 'mux') return { enable: FALSE, value: next };
  const [condition, then, otherwise] = next.args;
  return then === held ? { enable: not(condition), value: otherwise } : { enable: condition, value: then };
}

/** Those of `writes` that happen exactly once while a program loads all registers. */
function singleLoads(model: Model, { rom, fetch, reset }: Fetching, opcode: number, writes: Write[]): Load[] {
  let drained = 0;
  const word = (address: number): number => {
    const register = address - rom.offset + 1;
    return drained === 0 && register >= 1 && register <= REGISTERS ? opcode + (register << 16) + TAG + register : 0;
  };
  const trial = new Trial(model, reset?.input, new Map([[rom.memory, word]]));
  const loads: Load[] = [];
  for (let cycle = 0; cycle < REGISTERS * LATENCY && drained < LATENCY; cycle++, trial.step()) {
    if (drained > 0 || trial.value(fetch) >= REGISTERS) drained++;
    for (const write of writes) {
      if (trial.value(write.enable)) loads.push({ write, cycle, value: trial.value(write.value) });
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
export function registerFilePorts({ model, cells }: Schematic, cpu: Fetching): RegisterPort[] {
  const words = [...cells].filter(([, { width }]) => width === 32);
  const writes = words.map(([name, { wire }]) => writeOf(model.registers.get(name) as Register, variable(wire, 32)));
  for (const { opcode, scale } of LOADERS) {
    const ports = portsOf(singleLoads(model, cpu, opcode, writes), scale);
    if (ports.length === 0) continue;
    const chosen = (key: 'index' | 'value'): Term => {
      const cases = ports.map((port) => [port.enable, port[key]] as const);
      return firstOf(cases, ports[0][key]);
    };
    return [{ enable: any(ports.map(({ enable }) => enable)), index: chosen('index'), value: chosen('value') }];
  }
  return [];
}
