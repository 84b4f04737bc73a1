import { constant, read, TRUE, variable } from '../core/model/build.js';
import { frame, powerOnState, type State, writesTo } from '../core/model/frame.js';
import type { Memory, MemoryWrite, Model } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { Machine } from '../engine/machine.js';
import { assign } from '../engine/smt/assignment.js';

/** A circuit, and how it starts. It need not be known to be a CPU yet. */
export interface Startable {
  model: Model;
  reset?: { input: string; cycles: number };
}

/** Stands in for words of some memories. */
export type Words = ReadonlyMap<string, (address: number, cycle: number) => number | undefined>;

/** One that follows all the state of a model. */
export function machineOf(model: Model): Machine {
  const registers = [...model.registers].map(([name, { width }]) => variable(name, width));
  const words = [...model.memories].map(([name, { addressWidth, width }]) =>
    read(name, constant(addressWidth, 0), width),
  );
  return new Machine(model, [...registers, ...words]);
}

/** Steps a circuit from reset with every unknown bit zero, to see which part of it does what. */
export class DryRun {
  state: State;
  /** The cycles since reset. */
  private cycle: number;
  private present!: Pick<Machine, 'value' | 'next'>;
  private readonly model: Model;

  /**
   * Only what is asked for is computed, and maybe cycles later, which suits a few signals of a large circuit. A `machine`
   * computes all the state that it follows as it goes, and must not be used by others meanwhile.
   */
  constructor(
    { model, reset }: Startable,
    private readonly words: Words,
    private readonly machine?: Machine,
  ) {
    const zero = assign([], []);
    const known = (term: Term): Term => (term.op === 'const' ? term : constant(term.width, zero(term)));
    const powerOn = powerOnState(model);
    this.model = model;
    this.state = {
      register: (name) => known(powerOn.register(name)),
      memory: (name) => (address) => known(powerOn.memory(name)(address)),
    };
    for (this.cycle = -(reset?.cycles ?? 0); this.cycle < 0; this.cycle++) {
      this.enter(reset?.input);
      this.state = this.present.next();
    }
    this.enter();
  }

  value(term: Term): number {
    return Number(this.present.value(term).value);
  }

  writesTo(memory: Memory): MemoryWrite[] {
    return writesTo(memory, (term) => this.present.value(term));
  }

  step(): void {
    this.state = this.present.next();
    this.cycle++;
    this.enter();
  }

  private enter(raised?: string): void {
    const { state, machine, cycle } = this;
    const input = ({ name, width }: Term): Term => (name === raised ? TRUE : constant(width, 0));
    const overlay = (memory: string, address: Term): Term | undefined => {
      const word = this.words.get(memory)?.(Number(address.value), cycle);
      return word === undefined ? undefined : constant(32, word);
    };
    if (machine) {
      machine.enter(state, { input, overlay, facts: new Map() });
      this.present = machine;
      return;
    }
    const memory = (name: string) => (address: Term) => overlay(name, address) ?? state.memory(name)(address);
    const { value, next } = frame(this.model, { register: state.register, memory }, input);
    this.present = { value, next: () => next };
  }
}
