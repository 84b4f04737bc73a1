/**
 * Proves that a mutant shows the same as its original in every cycle of every defined program, although values that
 * nobody reads may differ. Suppose that one cycle of the mutant, in place of one of the original, changes nothing that
 * can be seen and has left no trace in the state some cycles later. Then a run of the original turns into one of the
 * mutant, a cycle at a time from its start, and shows the same all along.
 */

import { all, constant, eq, implies, mux, not, or, TRUE, variable } from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import { type Frame, withState } from '../../core/model/frame.js';
import type { Memory, Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Design } from '../../isa/design/design.js';
import { type ProofBudget, solveWithin } from '../prove/obligation.js';
import { portsOf } from '../prove/state/ports.js';
import { running, Unrolling } from './unrolling.js';

export interface Effort {
  /** How many cycles of the mutant lead up to the one in question, in each attempt. They rule out unreachable states. */
  leadIns: number[];
  /** The most cycles that a trace may take to go. */
  settling: number;
}

/** Whether the two do the same from every state, which is nearly free to ask. */
export const QUICK: Effort = { leadIns: [0], settling: 0 };
export const THOROUGH: Effort = { leadIns: [0, 1, 2, 4], settling: 6 };

/** All that a check can see in a cycle. What a port carries while it is off does not count. */
function shown(cpu: Cpu): Term[] {
  const writes = Object.values(portsOf(cpu)).flat();
  const parts = writes.flatMap(({ enable, target, value, pc = enable }) =>
    [enable, target, value, pc].map((part) => mux(enable, part, constant(part.width, 0))),
  );
  return [cpu.fetch, cpu.interrupt?.pc ?? TRUE, cpu.interrupt?.acknowledge ?? TRUE, ...parts];
}

/** Two runs that part in one cycle. */
class Comparison {
  private readonly model: Model;
  private readonly unrolling: Unrolling;

  /** `unread` is a memory whose word 0 is taken to be of no consequence, as that of `$0` is. */
  constructor(
    private readonly design: Design,
    private readonly budget: ProofBudget,
    from: 'any state' | 'power-on',
    private readonly unread?: string,
  ) {
    this.model = design.cpu.model;
    this.unrolling = new Unrolling(design, from);
  }

  /** Whether a cycle of the mutant, after `leadIn` others, shows nothing and leaves no trace within `settling`. */
  isHarmless(mutant: Model, leadIn: number, settling: number): Promise<boolean> {
    const { unrolling } = this;
    let state = unrolling.start();
    for (let cycle = 0; cycle < leadIn; cycle++)
      state = unrolling.withAnyMemories(unrolling.advance(mutant, state).next);
    const changed = unrolling.beside(mutant, state);
    return this.meetAgain(unrolling.advance(this.model, state), changed, settling);
  }

  /** Whether word 0 of `memory`, which must be the unread one, is indeed of no consequence to the original. */
  ignoresFirstWord(memory: string): Promise<boolean> {
    const state = this.unrolling.start();
    const other = (address: Term): Term => {
      const word = state.memory(memory)(address);
      return mux(eq(address, 0), variable('other word 0', word.width), word);
    };
    const changed = this.unrolling.beside(this.model, withState(state, new Map(), new Map([[memory, other]])));
    return this.meetAgain(this.unrolling.advance(this.model, state), changed, 0);
  }

  /** What is proved equal after a cycle is shared from then on, which keeps each question small. */
  private async meetAgain(a: Frame, b: Frame, cycles: number): Promise<boolean> {
    const { design, model, unrolling } = this;
    const showsSame = implies(
      a.value(running(design)),
      all(shown(design.cpu).map((term) => eq(a.value(term), b.value(term)))),
    );
    let registers = [...model.registers.keys()];
    let memories = [...model.memories.keys()];
    const sameRegister = (name: string): Term => eq(a.next.register(name), b.next.register(name));
    const sameMemory = (name: string): Term => {
      const address = variable(`any address of ${name}`, (model.memories.get(name) as Memory).addressWidth);
      const same = eq(a.next.memory(name)(address), b.next.memory(name)(address));
      return name === this.unread ? or(eq(address, 0), same) : same;
    };
    for (;;) {
      const claim = all([showsSame, ...registers.map(sameRegister), ...memories.map(sameMemory)]);
      const { status, assignment } = await solveWithin([...unrolling.premises, not(claim)], this.budget);
      if (status === 'unsat') break;
      if (cycles === 0 || !assignment?.(showsSame)) return false;
      registers = registers.filter((name) => assignment(sameRegister(name)));
      memories = memories.filter((name) => assignment(sameMemory(name)));
    }
    if (registers.length === model.registers.size && memories.length === model.memories.size) return true;
    const merged = withState(
      b.next,
      new Map(registers.map((name) => [name, a.next.register(name)])),
      new Map(memories.map((name) => [name, a.next.memory(name)])),
    );
    const changed = unrolling.beside(model, merged);
    return this.meetAgain(unrolling.advance(model, a.next), changed, cycles - 1);
  }
}

export async function provedEquivalent(
  original: Design,
  { cpu: { model: mutant } }: Design,
  budget: ProofBudget,
  { leadIns, settling }: Effort,
): Promise<boolean> {
  const [gpr] = [...mutant.memories].find(([, { addressWidth }]) => addressWidth === 5) ?? [];
  const unread =
    gpr && settling > 0 && (await new Comparison(original, budget, 'any state', gpr).ignoresFirstWord(gpr))
      ? gpr
      : undefined;
  const holds = (from: 'any state' | 'power-on', leadIn: number): Promise<boolean> =>
    new Comparison(original, budget, from, unread).isHarmless(mutant, leadIn, settling);
  for (const leadIn of leadIns) {
    let proved = await holds('any state', leadIn);
    // The first cycles of a run have fewer before them.
    for (let early = 0; proved && early < leadIn; early++) proved = await holds('power-on', early);
    if (proved) return true;
  }
  return false;
}
