/** The testbench around a CPU, built into its model so that a whole program runs without leaving compiled code. */

import {
  add,
  all,
  and,
  any,
  concat,
  constant,
  eq,
  FALSE,
  mux,
  ne,
  not,
  or,
  slice,
  sub,
  ult,
  variable,
  zext,
} from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import { copyModel, type Memory, type Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Design } from '../../isa/design/design.js';
import { handlerIndex } from '../../isa/spec/isa.js';
import { HANG_CYCLES } from '../protocol.js';
import type { LogPort } from './lower.js';
import type { SimulatorOptions } from './simulator.js';

/** The harness's own state. No front end gives a name that starts with a space. */
export const HARNESS = {
  programLength: variable(' program length', 32),
  handlerLength: variable(' handler length', 32),
  /** The number of the ROM's last word. The harness stops when fetch steps past it. */
  brink: variable(' brink', 32),
  drainMoves: variable(' drain moves', 32),
  time: variable(' time', 32),
  lastFetch: variable(' last fetch', 32),
  lastValue: variable(' last value', 32),
  /** For how many cycles fetch has stood still. */
  still: variable(' still', 32),
  /** How often fetch has moved since it left the program. */
  drained: variable(' drained', 32),
  line: variable(' interrupt line', 1),
  lastLine: variable(' last interrupt line', 1),
  lastPc: variable(' last macroscopic pc', 32),
};

export const [RUNNING, RESETTING] = [0, 1];

function blankRoms(cpu: Cpu, model: Model, value: bigint): void {
  for (const { memory: name } of [cpu.rom, cpu.handlerRom ?? cpu.rom]) {
    const memory = model.memories.get(name) as Memory;
    const initial = [{ from: 0, to: 2 ** memory.addressWidth - 1, value }];
    const writes = memory.writes.map((write) => (write.kind === 'fill' ? { ...write, value } : write));
    model.memories.set(name, { ...memory, initial, writes });
  }
}

/** The ports of the logs of register writes and of memory writes. */
function writePorts(cpu: Cpu, running: Term): LogPort[][] {
  const noPc = constant(32, 0);
  const registers = cpu.registerWrites.map(({ enable, pc, index, value }) => ({
    enable: all([running, enable, ne(index, 0)]),
    values: [pc ?? noPc, index, value, HARNESS.time],
  }));
  const memory = cpu.memoryWrites.map(({ enable, pc, address, value }) => ({
    enable: and(running, enable),
    values: [pc ?? noPc, concat(slice(address, 31, 2), constant(2, 0)), value, HARNESS.time],
  }));
  return [registers, memory];
}

export function buildHarness(design: Pick<Design, 'cpu' | 'isa'>): { model: Model; options: SimulatorOptions } {
  const { cpu } = design;
  const { fetch, interrupt, reset } = cpu;
  const { programLength, handlerLength, brink, drainMoves, time, lastFetch, still, drained, line, lastLine, lastPc } =
    HARNESS;
  const model = copyModel(cpu.model);
  const running = reset ? not(variable(reset.input, 1)) : not(FALSE);
  const zero = constant(32, 0);
  const addRegister = ({ name, width }: Term, next: Term): void => {
    model.registers.set(name, { width, next: mux(running, next, constant(width, 0)), initial: 0n });
  };
  blankRoms(cpu, model, BigInt(design.isa.idle));
  for (const { name } of [programLength, handlerLength, brink, drainMoves])
    model.inputs.set(name, { width: 32, kind: 'port' });

  const handlerStart = handlerIndex(design.isa);
  const inHandler = handlerStart === undefined ? FALSE : ult(sub(fetch, handlerStart), handlerLength);
  const inside = or(ult(fetch, programLength), inHandler);
  const moved = ne(fetch, lastFetch);
  addRegister(time, add(time, 1));
  addRegister(lastFetch, fetch);
  // Behind a cache, a loop runs without fetching from the memory, and only its results show that it does.
  const [write] = cpu.mayRepeat ? cpu.registerWrites : [];
  const computes = write ? and(write.enable, ne(write.value, HARNESS.lastValue)) : FALSE;
  if (write) addRegister(HARNESS.lastValue, mux(write.enable, write.value, HARNESS.lastValue));
  addRegister(still, mux(or(moved, computes), zero, add(still, 1)));
  if (cpu.timing === 'pipelined')
    addRegister(drained, mux(or(inside, cpu.storing ?? FALSE), zero, add(drained, zext(moved, 32))));
  const probe: LogPort[] = [];
  if (interrupt) {
    const { pc, acknowledge = and(line, eq(pc, design.isa.handler ?? -1)) } = interrupt;
    const eventful = any([ne(pc, lastPc), ne(line, lastLine), acknowledge, eq(time, 0)]);
    addRegister(line, and(line, not(acknowledge)));
    addRegister(lastLine, line);
    addRegister(lastPc, pc);
    probe.push({ enable: and(running, eventful), values: [pc, line, acknowledge, time] });
    model.inputs.delete(interrupt.input);
    model.wires.set(interrupt.input, { value: and(line, running) });
  }

  const finished = cpu.timing === 'pipelined' ? eq(drained, drainMoves) : not(inside);
  const pastBrink = and(eq(lastFetch, brink), or(eq(fetch, 0), eq(fetch, add(brink, 1))));
  const stop = and(running, any([finished, eq(still, HANG_CYCLES), pastBrink]));
  return {
    model,
    options: { stop, logs: [...writePorts(cpu, running), probe], cases: reset && { input: reset.input, count: 2 } },
  };
}
