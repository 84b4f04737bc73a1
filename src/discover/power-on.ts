/** State that reset leaves open. A simulator passes over much of it, as an `x` in a condition counts as false. */
import { constant, mux, TRUE, variable } from '../core/model/build.js';
import type { Cpu } from '../core/model/cpu.js';
import { anyState, frame, powerOnState, type State } from '../core/model/frame.js';
import { copyModel } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { postorder } from '../core/model/walk.js';
import type { Startable } from './dry-run.js';

const BEFORE = 'before ';

function afterHolding({ model, reset }: Startable, start: State): State {
  let state = start;
  for (let cycle = 0; cycle < (reset?.cycles ?? 0); cycle++) {
    state = frame(model, state, (input) => (input.name === reset?.input ? TRUE : constant(input.width, 0))).next;
  }
  return state;
}

function isOpen(term: Term): boolean {
  return postorder([term]).some(({ op, name }) => op === 'var' && name.startsWith(BEFORE));
}

/** Whether reset gives `term` a value that owes nothing to the registers before it. */
export function isFixedByReset(circuit: Startable, term: Term): boolean {
  const { model } = circuit;
  return !isOpen(frame(model, afterHolding(circuit, anyState(model, BEFORE))).value(term));
}

/** A CPU whose first address is unknown runs in no simulator. */
export function knowsWhereToStart(cpu: Cpu): boolean {
  const { model } = cpu;
  return !isOpen(frame(model, afterHolding(cpu, powerOnState(model, BEFORE))).value(cpu.fetch));
}

/** The CPU as if reset also gave the registers that it leaves open their initial values, or zero. */
export function withRegistersSettled(cpu: Cpu): { cpu: Cpu; settled: string[] } {
  const { reset } = cpu;
  const model = copyModel(cpu.model);
  const state = afterHolding(cpu, reset ? anyState(cpu.model, BEFORE) : powerOnState(cpu.model, BEFORE));
  const open = [...cpu.model.registers].filter(([name]) => isOpen(state.register(name)));
  for (const [name, register] of open) {
    const { width, initial = 0n, next } = register;
    model.registers.set(name, {
      ...register,
      initial,
      next: reset ? mux(variable(reset.input, 1), constant(width, initial), next) : next,
    });
  }
  return { cpu: { ...cpu, model }, settled: open.map(([name]) => name) };
}

/** The CPU as if a testbench had cleared its memories, as it must where nothing else makes register 0 zero. */
export function withMemoriesSettled(cpu: Cpu): { cpu: Cpu; settled: string[] } {
  const model = copyModel(cpu.model);
  const open = [...model.memories].filter(([name]) => name !== cpu.rom.memory && name !== cpu.ram?.memory);
  for (const [name, memory] of open) {
    model.memories.set(name, {
      ...memory,
      initial: [{ from: 0, to: 2 ** memory.addressWidth - 1, value: 0n }, ...memory.initial],
    });
  }
  return { cpu: { ...cpu, model }, settled: open.map(([name]) => name) };
}
