/** What a few probes tell about a CPU before its instructions are known. */

import type { Cpu } from '../core/model/cpu.js';
import type { Engine } from '../engine/engine.js';
import { spell } from '../isa/spec/encoding.js';
import type { Isa } from '../isa/spec/isa.js';
import { visibilityOf } from '../trial/judge.js';
import { runWords } from './probes.js';

/** Reset addresses are round, so a design that prints PC + 4 is not taken to start there. */
const PAGE = 0x1000;
/** MARS starts these two registers at these values, and some CPUs copy it. */
const MARS_POINTERS = [
  [28, 0x1800],
  [29, 0x2ffc],
];

export interface Behaviour {
  timing: Cpu['timing'];
  delaySlot: boolean;
  /** The reset address, if anything shows it. */
  base?: number;
  presetsPointers: boolean;
}

/** The cycles from an instruction's fetch to its write, and the address of the first word, where writes show them. */
function firstWrite(cpu: Cpu, isa: Isa, engine: Engine): { latency: number; base?: number } {
  const { registers, memory } = runWords(engine, [
    spell(isa, 'ori', 1, 0, 1),
    spell(isa, 'addi', 2, 0, 1),
    spell(isa, 'sw', 0, 0, 0),
  ]);
  const visible = visibilityOf(cpu);
  const [log, showsPc] = registers.count > 0 ? [registers, visible.registers?.pc] : [memory, visible.memory?.pc];
  if (log.count === 0) return { latency: cpu.model.registers.size > 8 ? 4 : 0 };
  const [pc, target, , time] = log.entries;
  const index = log === memory ? 2 : target === 2 ? 1 : 0;
  if (showsPc) return { latency: time - index, base: pc - index * 4 };
  const linked = runWords(engine, [spell(isa, 'jal', 0), 0, 0]).registers;
  const [, register, link] = linked.count > 0 ? linked.entries : [];
  return { latency: time - index, base: register === 31 && link % PAGE <= 8 ? link - (link % PAGE) : undefined };
}

/** Whether the word after a taken branch runs. */
function hasDelaySlot(isa: Isa, engine: Engine): boolean {
  return runWords(engine, [spell(isa, 'beq', 0, 0, 2), spell(isa, 'sw', 0, isa.data.base, 0), 0, 0]).memory.count > 0;
}

function presetsPointers(isa: Isa, engine: Engine): boolean {
  return MARS_POINTERS.every(([register, value]) => {
    const { memory } = runWords(engine, [spell(isa, 'sw', register, isa.data.base, 0)]);
    return memory.count === 1 && memory.entries[2] === value;
  });
}

/** A CPU that `conforms` to the course must have a delay slot if it is a pipeline, so it is not asked. */
export function observe(cpu: Cpu, isa: Isa, engine: Engine, conforms = false): Behaviour {
  const { latency, base } = firstWrite(cpu, isa, engine);
  return {
    timing: latency > 0 ? 'pipelined' : 'single-cycle',
    delaySlot: conforms ? latency > 1 : latency > 0 && hasDelaySlot(isa, engine),
    base: base !== undefined && base % PAGE === 0 ? base : undefined,
    presetsPointers: presetsPointers(isa, engine),
  };
}
