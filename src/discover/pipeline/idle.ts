/** A pipeline that runs idle words, and the registers that remember something meanwhile. */
import { constant, variable } from '../../core/model/build.js';
import { type State, withState } from '../../core/model/frame.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { rewriter } from '../../core/model/walk.js';
import type { Machine } from '../../engine/machine.js';
import type { Design } from '../../isa/design/design.js';
import { DryRun, machineOf, type Startable } from '../dry-run.js';

/** Enough for an instruction to leave any pipeline. */
export const DRAIN = 8;

export function registersOf({ registers }: Model): Term[] {
  return [...registers].map(([name, { width }]) => variable(name, width));
}

export class Idling {
  /** Some cycles after reset, and one cycle later. */
  readonly state: State;
  readonly next: State;
  readonly machine: Machine;
  private readonly rom: string;
  private readonly word: Term;

  /** `circuit` may be the design's with more registers. */
  constructor({ cpu, isa }: Design, circuit: Startable = cpu) {
    this.machine = machineOf(circuit.model);
    const run = new DryRun(circuit, new Map([[cpu.rom.memory, () => isa.idle]]), this.machine);
    this.rom = cpu.rom.memory;
    this.word = constant(32, isa.idle);
    this.state = this.after(run.state, DRAIN);
    this.next = this.after(this.state, 1);
  }

  after(start: State, cycles: number): State {
    const overlay = (memory: string): Term | undefined => (memory === this.rom ? this.word : undefined);
    let state = start;
    for (let cycle = 0; cycle < cycles; cycle++) {
      this.machine.enter(state, { input: ({ width }) => constant(width, 0), overlay, facts: new Map() });
      state = this.machine.next();
    }
    return state;
  }

  /** Those of `registers` that still show a change to them after the pipeline has drained. */
  lasting(registers: Term[]): Term[] {
    const undisturbed = this.after(this.state, DRAIN);
    return registers.filter(({ name, width }) =>
      [1n, 0x5a5a5a5an].some((flipped) => {
        const changed = constant(width, this.state.register(name).value ^ flipped);
        return (
          this.after(withState(this.state, new Map([[name, changed]])), DRAIN).register(name) !==
          undisturbed.register(name)
        );
      }),
    );
  }

  /** A function that puts idle values in place of all state but `free`. An `x` stays. */
  around(model: Model, free: Term[]): (term: Term) => Term {
    return rewriter({
      variable: (term) => {
        if (model.inputs.has(term.name))
          return model.inputs.get(term.name)?.kind === 'port' ? constant(term.width, 0) : term;
        return free.includes(term) ? term : this.state.register(term.name);
      },
      read: (memory, address) => this.state.memory(memory)(address),
    });
  }
}
