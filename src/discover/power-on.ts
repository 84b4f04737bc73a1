/** State that reset leaves open. A simulator passes over much of it, as an `x` in a condition counts as false. */
import { and, constant, mux, TRUE, variable } from '../core/model/build.js';
import type { Cpu } from '../core/model/cpu.js';
import { anyState, flattener, frame, powerOnState, type State } from '../core/model/frame.js';
import { copyModel } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { postorder, rewriter, variablesOf } from '../core/model/walk.js';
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

function beforeReset(circuit: Startable): State {
  return afterHolding(circuit, (circuit.reset ? anyState : powerOnState)(circuit.model, BEFORE));
}

/** Whether what a register held before reset, or at power-on if there is no reset, still decides its value. */
export function outlastsReset(circuit: Startable, { name }: Term): boolean {
  return variablesOf([beforeReset(circuit).register(name)]).some((each) => each.name === BEFORE + name);
}

export interface Settled<C> {
  circuit: C;
  /** What was given a value. */
  settled: string[];
}

/** The circuit as if reset also gave the registers that it leaves open their initial values, or zero. */
export function withRegistersSettled<C extends Startable>(circuit: C): Settled<C> {
  const { reset } = circuit;
  const model = copyModel(circuit.model);
  const state = beforeReset(circuit);
  const open = [...circuit.model.registers].filter(([name]) => isOpen(state.register(name)));
  for (const [name, register] of open) {
    const { width, initial = 0n, next } = register;
    model.registers.set(name, {
      ...register,
      initial,
      next: reset ? mux(variable(reset.input, 1), constant(width, initial), next) : next,
    });
  }
  return { circuit: { ...circuit, model }, settled: open.map(([name]) => name) };
}

/** The CPU as if a testbench had cleared its memories, as it must where nothing else makes register 0 zero. */
export function withMemoriesSettled(cpu: Cpu): Settled<Cpu> {
  const model = copyModel(cpu.model);
  const open = [...model.memories].filter(([name]) => name !== cpu.rom.memory && name !== cpu.ram?.memory);
  for (const [name, memory] of open) {
    model.memories.set(name, {
      ...memory,
      initial: [{ from: 0, to: 2 ** memory.addressWidth - 1, value: 0n }, ...memory.initial],
    });
  }
  return { circuit: { ...cpu, model }, settled: open.map(([name]) => name) };
}

/** The CPU as a simulator runs it, where a write whose enable is `x` does not happen. */
export function withSureWrites(cpu: Cpu): Cpu {
  const model = copyModel(cpu.model);
  const flatten = flattener(model);
  const isDontCare = ({ name, width }: Term): boolean => width < 32 && model.inputs.get(name)?.kind === 'unknown';
  const [low, high] = [0, -1].map((level) =>
    rewriter({ variable: (term) => (isDontCare(term) ? constant(term.width, level) : undefined) }),
  );
  const sure = <W extends { enable: Term }>(write: W): W => {
    const flat = flatten(write.enable);
    return low(flat) === flat ? write : { ...write, enable: and(low(flat), high(flat)) };
  };
  for (const [name, memory] of model.memories) model.memories.set(name, { ...memory, writes: memory.writes.map(sure) });
  return { ...cpu, model, registerWrites: cpu.registerWrites.map(sure), memoryWrites: cpu.memoryWrites.map(sure) };
}
