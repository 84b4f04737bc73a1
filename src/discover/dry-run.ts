import { constant, read, TRUE, variable } from '../core/model/build.js';
import { powerOnState, type State } from '../core/model/frame.js';
import type { Model } from '../core/model/model.js';
import type { Term } from '../core/model/term.js';
import { Machine } from '../engine/machine.js';
import { assign } from '../engine/smt/assignment.js';

/** A circuit, and how it starts. It need not be known to be a CPU yet. */
export interface Startable {
  model: Model;
  reset?: { input: string; cycles: number };
}

/** Stands in for words of some memories. */
export type Words = ReadonlyMap<string, (address: number) => number | undefined>;

/** One that follows all the state of a model. */
function machineOf(model: Model): Machine {
  const registers = [...model.registers].map(([name, { width }]) => variable(name, width));
  const words = [...model.memories].map(([name, { addressWidth, width }]) =>
    read(name, constant(addressWidth, 0), width),
  );
  return new Machine(model, [...registers, ...words]);
}

/** Steps a circuit from reset with every unknown bit zero, to see which part of it does what. */
export class DryRun {
  state: State;

  /** A `machine` that is given decides which state is followed, and must not be used by others meanwhile. */
  constructor(
    { model, reset }: Startable,
    private readonly words: Words,
    readonly machine = machineOf(model),
  ) {
    const zero = assign([], []);
    const known = (term: Term): Term => (term.op === 'const' ? term : constant(term.width, zero(term)));
    const powerOn = powerOnState(model);
    this.state = {
      register: (name) => known(powerOn.register(name)),
      memory: (name) => (address) => known(powerOn.memory(name)(address)),
    };
    for (let cycle = 0; cycle < (reset?.cycles ?? 0); cycle++) {
      this.enter(reset?.input);
      this.state = machine.next();
    }
    this.enter();
  }

  value(term: Term): number {
    return Number(this.machine.value(term).value);
  }

  step(): void {
    this.state = this.machine.next();
    this.enter();
  }

  private enter(raised?: string): void {
    this.machine.enter(this.state, {
      input: ({ name, width }) => (name === raised ? TRUE : constant(width, 0)),
      overlay: (memory, address) => {
        const word = this.words.get(memory)?.(Number(address.value));
        return word === undefined ? undefined : constant(32, word);
      },
      facts: new Map(),
    });
  }
}
