import { constant, TRUE } from '../../../core/model/build.js';
import type { Cpu } from '../../../core/model/cpu.js';
import { flattener, type State } from '../../../core/model/frame.js';
import { copyModel, type Memory } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { variablesOf } from '../../../core/model/walk.js';
import { startState } from '../reset.js';
import { inputsOf } from '../state/ports.js';
import type { Subject } from '../subject.js';
import { startSlot } from './scenario.js';

const CYCLES_PER_NOP = 8;
/** A design may fetch a few words before its program's first. */
const LEAD_WORDS = 4;

export interface Idle {
  /** The design has run `nop`s since reset, and is about to fetch the start slot. */
  state: State;
  /** The registers that moved the fetch address there. */
  counters: { now: Term; next: Term }[];
}

/** A store that power-on leaves in a pipeline does not reach the words that are fetched while reset lasts. */
function startOnNops(cpu: Cpu, nop: Term): State {
  const model = copyModel(cpu.model);
  model.memories.set(cpu.rom.memory, { ...(model.memories.get(cpu.rom.memory) as Memory), writes: [] });
  return startState({ ...cpu, model }, () => nop);
}

/** Undefined if the design never gets that far, or writes something on the way. */
export function runIdle(subject: Subject): Idle | undefined {
  const { machine, design, ports } = subject;
  const { cpu, isa } = design;
  const goal = startSlot(subject);
  const nop = constant(32, isa.idle);
  const first = startOnNops(cpu, nop);
  // The program is loaded again after reset, which may have written to a memory that also holds data.
  const overlay = (memory: string, { op, value }: Term): Term | undefined => {
    const slot = Number(value) - cpu.rom.offset;
    return memory === cpu.rom.memory && op === 'const' && slot >= -LEAD_WORDS && slot < isa.text.words
      ? nop
      : undefined;
  };
  let state = first;
  // Once fetch depends on what is unknown, such as a bus's waits, it stays so, and each cycle only makes larger terms.
  for (let cycle = 0, known = 0; cycle <= (goal + 1) * CYCLES_PER_NOP && cycle <= known + 2 * CYCLES_PER_NOP; cycle++) {
    machine.enter(state, { input: inputsOf(cpu, `idle ${cycle} `), overlay, facts: new Map() });
    if (machine.value(cpu.fetch).op === 'const') known = cycle;
    if (machine.value(cpu.fetch) === constant(32, goal)) {
      const counters = variablesOf([flattener(cpu.model)(cpu.fetch)]).flatMap((now) => {
        const { name } = now;
        const register = cpu.model.registers.get(name);
        return register && state.register(name) !== first.register(name) ? [{ now, next: register.next }] : [];
      });
      return { state, counters };
    }
    if ([...ports.registers, ...ports.memory].some(({ enable }) => machine.value(enable) === TRUE)) break;
    state = machine.next();
  }
  return undefined;
}
