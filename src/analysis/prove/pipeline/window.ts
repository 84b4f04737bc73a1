/** A few cycles of a pipeline, on terms. What is in the first stage in cycle 0 is in stage `k` in cycle `k`. */
import { all, eq, FALSE, rebuild, TRUE, variable } from '../../../core/model/build.js';
import { anyState, type Frame, frame, type State, withState } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, variablesOf } from '../../../core/model/walk.js';
import type { Cut } from '../../../discover/pipeline/flow.js';
import { placesOf } from '../../../discover/state.js';
import { OWN } from '../state/places.js';
import { inputsOf } from '../state/ports.js';
import type { Tracked } from './tracked.js';

/** Says that a one-bit signal has this value in this cycle. */
export interface Pin {
  cycle: number;
  signal: Term;
  value: boolean;
}

/**
 * Which state gets any contents in the cycle in which the instruction of cycle 0 meets it, so that the older
 * instructions drop out of the question. That only adds runs, so what is proved of these holds of the design.
 */
export type Looseness = 'nothing' | 'arrays' | 'everything';

export interface WindowOptions {
  /** The terms behind these become constants, so that logic folds away. The caller assumes or claims `holds`. */
  pins?: Pin[];
  /** Each puts out its variable, in the cycle of its stage. */
  cuts?: ReadonlyMap<Cut, Term>;
  loose?: Looseness;
  /** The number that its first cycle has in the names of inputs, where windows follow each other. */
  first?: number;
}

/** The terms whose values follow from those of the pins. */
function implied(pins: Pin[]): Map<Term, Term> {
  const facts = new Map<Term, Term>();
  const learn = (term: Term, value: boolean): void => {
    const { op, args } = term;
    if (op !== 'const' && !facts.has(term)) facts.set(term, value ? TRUE : FALSE);
    if (op === 'not') learn(args[0], !value);
    if (op !== 'and' && op !== 'or') return;
    const known = rewriter({ part: (part) => facts.get(part) });
    const decides = (i: number): boolean =>
      op === (value ? 'and' : 'or') || known(args[1 - i]) === (value ? FALSE : TRUE);
    for (const i of [0, 1].filter(decides)) learn(args[i], value);
  };
  for (const { signal, value } of [...pins, ...pins]) learn(signal, value);
  return facts;
}

export class Window {
  private readonly frames: Frame[] = [];
  private readonly states: State[] = [];
  private readonly facts: Map<Term, Term>[] = [];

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

  /** The design's own logic gives all that is pinned in this cycle the value that it was pinned to. */
  holds(cycle: number): Term {
    const { value } = this.frame(cycle);
    const unpinned = frame(this.tracked.model, this.state(cycle), this.inputs(cycle)).value;
    const own = (term: Term): Term =>
      term.op === 'var' || term.op === 'read' ? unpinned(term) : rebuild(term, term.args.map(value));
    const wanted = this.pinsIn(cycle).map((pin) => eq(value(pin.signal), Number(pin.value)));
    return all([...wanted, ...[...this.facts[cycle]].map(([term, bit]) => eq(own(term), bit))]);
  }

  private pinsIn(cycle: number): Pin[] {
    return this.options.pins?.filter((pin) => pin.cycle === cycle) ?? [];
  }

  private inputs(cycle: number): (input: Term) => Term {
    const { cpu } = this.tracked.design;
    const prefix = `in cycle ${(this.options.first ?? 0) + cycle} `;
    const others = inputsOf({ ...cpu, model: this.tracked.model }, prefix);
    return (input) => (input.name === cpu.interrupt?.input ? variable(prefix + input.name, 1) : others(input));
  }

  private loosen(cycle: number, state: State): State {
    const { design, model, store, last, state: kept } = this.tracked;
    const { loose = 'nothing' } = this.options;
    if (loose === 'nothing') return state;
    const { banks, cells } = placesOf(design);
    const isMet = (array: string): boolean => cycle === (array === 'GPR' ? last : store);
    const parts = [
      ...cells.flatMap(({ location, place }) => ('array' in location && isMet(location.array) ? place : [])),
      ...[...kept.values()].flatMap(({ stage, value }) => (loose === 'everything' && stage === cycle ? value : [])),
    ];
    const fresh = anyState(model, `${OWN}met in cycle ${cycle} `);
    const registers = variablesOf(parts).filter(({ name }) => model.registers.has(name));
    return withState(
      state,
      new Map(registers.map(({ name }) => [name, fresh.register(name)])),
      new Map(banks.filter(({ array }) => isMet(array)).map(({ memory }) => [memory, fresh.memory(memory)])),
    );
  }

  private frame(cycle: number): Frame {
    if (this.frames[cycle]) return this.frames[cycle];
    const facts = implied(this.pinsIn(cycle));
    const cuts = new Map(
      [...(this.options.cuts ?? [])].flatMap(([{ stage, term }, value]) => (stage === cycle ? [[term, value]] : [])),
    );
    const part = (term: Term): Term | undefined => {
      const cut = cuts.get(term);
      // A multiplexer that the instruction itself sets is no bypass, and the one behind it serves more instructions.
      const isSet = cut && term.op === 'mux' && this.at(cycle, term.args[0]).op === 'const';
      return facts.get(term) ?? (isSet ? undefined : cut);
    };
    this.facts[cycle] = facts;
    this.frames[cycle] = frame(this.tracked.model, this.state(cycle), this.inputs(cycle), part);
    return this.frames[cycle];
  }
}

export function cycles(count: number): number[] {
  return Array.from({ length: count }, (_, cycle) => cycle);
}
