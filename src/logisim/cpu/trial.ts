import { constant } from '../../model/build.js';
import { type Frame, frame, powerOnState, type State, withState } from '../../model/frame.js';
import type { Model } from '../../model/model.js';
import type { Term } from '../../model/term.js';

/** Steps a circuit from reset before it is known to be a CPU, to see which part of it does what. */
export class Trial {
  private current: Frame;

  /** `words` stands in for the contents of some memories. */
  constructor(
    private readonly model: Model,
    reset: string | undefined,
    private readonly words: Map<string, (address: number) => number>,
  ) {
    this.current = this.enter(powerOnState(model), reset);
    if (reset !== undefined) this.step();
  }

  value(term: Term): number {
    return Number(this.current.value(term).value);
  }

  step(): void {
    const { next } = this.current;
    const registers = [...this.model.registers.keys()].map((name) => [name, next.register(name)] as const);
    this.current = this.enter(withState(next, new Map(registers)));
  }

  private enter(state: State, raised?: string): Frame {
    const memories = [...this.words].map(
      ([name, word]) => [name, (address: Term) => constant(32, word(Number(address.value)))] as const,
    );
    const input = ({ name, width }: Term): Term => constant(width, name === raised ? 1 : 0);
    return frame(this.model, withState(state, new Map(), new Map(memories)), input);
  }
}
