/** A few cycles of a pipeline, on terms. What is in the first stage in cycle 0 is in stage `k` in cycle `k`. */
import { all, constant, eq, FALSE, mux, read, TRUE, variable } from '../../../core/model/build.js';
import { type Contents, type Frame, frame, type State, withState } from '../../../core/model/frame.js';
import { type Model, rewire } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import type { Tracked } from './tracked.js';

/** Says that a one-bit signal has this value in this cycle. */
export interface Pin {
  cycle: number;
  signal: Term;
  value: boolean;
}

interface WindowOptions {
  /** The wires behind these become constants, so that logic folds away. The caller assumes or claims `holds(pin)`. */
  pins?: Pin[];
  /**
   * Lets every selector put out anything, and gives the register file and data memory any contents in the cycle in
   * which the instruction of cycle 0 meets them. That only adds runs, so what is proved of these holds of the design.
   */
  loose?: boolean;
  /** Likewise gives any values to the registers of units, such as the MDU's, as that instruction meets them. */
  isolated?: boolean;
  /** The number that its first cycle has in the names of inputs, where windows follow each other. */
  first?: number;
}

/** The wires whose values follow from `signal` having `value`. */
function implied(model: Model, signal: Term, value: boolean): [wire: string, value: Term][] {
  const { op, name, args } = signal;
  const wire = op === 'var' ? model.wires.get(name) : undefined;
  if (wire) return [[name, value ? TRUE : FALSE], ...implied(model, wire.value, value)];
  if (op === 'not') return implied(model, args[0], !value);
  return op === (value ? 'and' : 'or') ? args.flatMap((arg) => implied(model, arg, value)) : [];
}

/** The variable that stands for an input, or for a selector in a loose window, in one cycle. */
export function inCycle(name: string, width: number, cycle: number): Term {
  return variable(`${name} in cycle ${cycle}`, width);
}

export class Window {
  private readonly frames: Frame[] = [];
  private readonly states: State[] = [];

  constructor(
    readonly tracked: Tracked,
    private readonly start: State,
    private readonly options: WindowOptions = {},
  ) {}

  /** A term over the model's names, as it stands in a cycle. */
  at(cycle: number, term: Term): Term {
    return this.frame(cycle).value(term);
  }

  state(cycle: number): State {
    this.states[cycle] ??= this.loosen(cycle, cycle === 0 ? this.start : this.frame(cycle - 1).next);
    return this.states[cycle];
  }

  /** The design's own logic gives the pinned wires the values that they were pinned to. */
  holds({ cycle, signal, value }: Pin): Term {
    const { model } = this.tracked;
    const wires = implied(model, signal, value).map(([name, bit]) => eq(model.wires.get(name)?.value as Term, bit));
    return this.at(cycle, all([eq(signal, Number(value)), ...wires]));
  }

  private loosen(cycle: number, state: State): State {
    const { gpr, ram, commit, last, unitsFrom } = this.tracked;
    const { loose, isolated } = this.options;
    const units = (isolated && unitsFrom[cycle]) || [];
    const registers = new Map(units.map(({ name, width }) => [name, inCycle(name, width, cycle)]));
    const memories = new Map<string, Contents>();
    if (loose && cycle === commit) memories.set(ram, (address) => read('MEM', address, 32));
    if (loose && cycle === last) memories.set(gpr, (address) => read('GPR', address, 32));
    return withState(state, registers, memories);
  }

  private frame(cycle: number): Frame {
    if (this.frames[cycle]) return this.frames[cycle];
    const { model, pipeline, design } = this.tracked;
    const { pins = [], loose, first = 0 } = this.options;
    const pinned = pins.flatMap((pin) => (pin.cycle === cycle ? implied(model, pin.signal, pin.value) : []));
    const cut = (loose ? pipeline.selectors : []).map(({ name }) => [name, inCycle(name, 32, cycle)] as const);
    const input = ({ name, width }: Term): Term =>
      name === design.cpu.reset?.input ? FALSE : inCycle(name, width, first + cycle);
    this.frames[cycle] = frame(rewire(model, [...pinned, ...cut]), this.state(cycle), input);
    return this.frames[cycle];
  }
}

/** The value of a register number's operand: $0 reads as zero, whatever the register file holds for it. */
export function operandIn(state: State, gpr: string, index: Term): Term {
  return mux(eq(index, 0), constant(32, 0), state.memory(gpr)(index));
}
