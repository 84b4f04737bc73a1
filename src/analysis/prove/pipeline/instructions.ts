/** The lemmas about an instruction that reaches the stage that commits, given that the selectors give it its operands. */

import { all, and, any, FALSE, implies, isZero, mux, not, or, TRUE, variable } from '../../../core/model/build.js';
import { withState } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, variablesOf } from '../../../core/model/walk.js';
import type { Selector } from '../../../isa/design/pipeline.js';
import { definedWhen, within } from '../../../isa/spec/defined.js';
import { CODE, matches, WORD } from '../../../isa/spec/encoding.js';
import type { Exceptions, Instruction, Raise } from '../../../isa/spec/isa.js';
import { anyWordOf } from '../single-cycle/clock.js';
import { isInText } from '../state/spec.js';
import { type Claims, claimsOf } from './claims.js';
import { type Lemma, lemma } from './lemma.js';
import type { Start } from './start.js';
import { entering, type Reader, readerOf, retiring } from './step.js';
import { FILLED, isSequential } from './tracked.js';
import { advancing, type Passage, passageOf, trapping, type View, viewOf } from './view.js';
import { inCycle, Window } from './window.js';

const RETIRES = 'from any reachable state and for any field values, it does what the spec says';

/** The passage of an instruction that is known to trap, or known not to. */
interface Course {
  passage: Passage;
  /** The design's own logic decides as was taken for known. */
  decision: Term;
}

export class InstructionLemmas {
  /** What a lemma assumes is read here, where the decision to trap is open, so that it cannot lean on its own claim. */
  private readonly undecided: Window;
  private readonly before: View;
  private readonly assumptions: Term[];
  private readonly retires: Course;
  private readonly traps: Course;

  constructor(private readonly start: Start) {
    const { tracked, state, assumption, isolated, assumedPins } = start;
    const pins = advancing(tracked);
    const filled = withState(state, new Map([[FILLED.name, TRUE]]));
    this.undecided = new Window(tracked, filled, { pins, loose: true, isolated });
    this.before = viewOf(this.undecided, 0);
    const holding = pins.slice(0, assumedPins).map((pin) => this.undecided.holds(pin));
    this.assumptions = [assumption, state.register(FILLED.name), ...holding, isSequential(this.before.place)];
    [this.retires, this.traps] = [trapping(tracked, false), trapping(tracked, true)].map((trap) => {
      const window = new Window(tracked, filled, { pins: [...pins, trap], loose: true, isolated });
      return { passage: { ...passageOf(window), before: this.before }, decision: window.holds(trap) };
    });
  }

  /** The methods whose lemmas together cover an instruction. */
  kindsFor(instruction: Instruction): ('retiring' | 'victim')[] {
    if (this.due(instruction) === FALSE) return ['retiring'];
    return this.due(instruction) === TRUE ? ['victim'] : ['retiring', 'victim'];
  }

  retiring(instruction: Instruction): Lemma {
    const { tracked } = this.start;
    const { isa } = tracked.design;
    const { passage, decision } = this.retires;
    const word = anyWordOf(instruction);
    const value = this.reader(word);
    const step = retiring(isa, instruction, this.before, value);
    const claims = new Map([['the decision to trap', decision], ...claimsOf(tracked, passage, step)]);
    const premises = [...this.premises(instruction, word), not(value(this.due(instruction)))];
    return this.fit(instruction, word, lemma(instruction.name, RETIRES, premises, claims));
  }

  /** It raises an exception, or an interrupt is due when it commits. */
  victim(instruction: Instruction): Lemma {
    const word = anyWordOf(instruction);
    const raised = instruction.effects.exception ?? { when: FALSE, code: CODE };
    const premises = this.premises(instruction, word);
    const trap = this.trap(`${instruction.name} as a victim`, premises, word, raised, instruction);
    return this.fit(instruction, word, trap);
  }

  /** The two ways in which there is no instruction to execute. */
  fault(name: 'bad fetch' | 'reserved instruction'): Lemma {
    const { fetch, reserved, unpredictable } = this.start.tracked.design.isa.exceptions as Exceptions;
    const [raised, happens] =
      name === 'bad fetch' ? [fetch, fetch.when] : [reserved, and(not(fetch.when), reserved.when)];
    const premise = and(happens, not(any(unpredictable.map(({ when }) => when))));
    return this.trap(name, [...this.assumptions, this.reader(WORD)(premise)], WORD, raised);
  }

  private due({ effects }: Instruction): Term {
    return or(effects.exception?.when ?? FALSE, this.start.tracked.design.isa.exceptions?.interrupt.when ?? FALSE);
  }

  private reader(word: Term): Reader {
    const { design, pipeline, commit } = this.start.tracked;
    const device = pipeline.bus ? this.undecided.at(commit, pipeline.bus.read) : variable('device', 32);
    return readerOf(design.isa, this.before, word, device);
  }

  private premises(instruction: Instruction, word: Term): Term[] {
    const { design, pipeline } = this.start.tracked;
    const { isa } = design;
    const { load, store } = instruction.effects;
    const special = isa.instructions.filter(({ specialCaseOf }) => specialCaseOf === instruction.name);
    const accesses = pipeline.bus ? [] : [load ?? [], store ?? []].flat();
    const defined = all([
      definedWhen(isa, instruction),
      not(isa.exceptions?.fetch.when ?? FALSE),
      ...special.map((other) => not(matches(other))),
      ...accesses.map(({ enable, address }) => implies(enable, within(address, isa.data))),
    ]);
    return [...this.assumptions, isInText(isa, this.before.place.pc), this.reader(word)(defined)];
  }

  private trap(name: string, assumptions: Term[], word: Term, raised: Raise, victim?: Instruction): Lemma {
    const { tracked } = this.start;
    const { isa } = tracked.design;
    const interrupt = isa.exceptions?.interrupt as Raise;
    const value = this.reader(word);
    const step = entering(isa, value(mux(interrupt.when, interrupt.code, raised.code)), value, victim);
    const claims = new Map([
      ['the decision to trap', this.traps.decision],
      ...claimsOf(tracked, this.traps.passage, step),
    ]);
    return lemma(
      name,
      'it enters the handler precisely',
      [...assumptions, value(or(interrupt.when, raised.when))],
      claims,
    );
  }

  /** Puts the instruction's word into a lemma, and its operands in the place of the selectors that it depends on. */
  private fit(instruction: Instruction, word: Term, general: Lemma): Lemma {
    const decode = rewriter({ variable: (term) => (term === WORD ? word : undefined) });
    const used = new Set(variablesOf([decode(general.claim)]));
    const reads = instruction.timing.reads.map(({ index }) => decode(index));
    const operands = new Map<Term, Term>();
    const trusts: Selector[] = [];
    for (const selector of this.start.tracked.pipeline.selectors) {
      const output = inCycle(selector.name, 32, selector.stage);
      const index = decode(this.undecided.at(selector.stage, selector.index));
      if (!used.has(output) || !(reads.includes(index) || isZero(index))) continue;
      operands.set(output, this.before.GPR(index));
      trusts.push(selector);
    }
    const supply = rewriter({ variable: (term) => operands.get(term) });
    const fitted = (term: Term): Term => supply(decode(term));
    const claims: Claims = new Map([...general.claims].map(([what, claim]) => [what, fitted(claim)]));
    // Left general, the invariants say less, but instructions that are alike then ask the solver the same question.
    const { assumption, isolated } = this.start;
    const assumptions = general.assumptions.map((term) => (isolated && term === assumption ? term : fitted(term)));
    const value = this.reader(word);
    const about = { instruction, word, trusts, value: (term: Term) => fitted(value(term)) };
    return { ...lemma(general.name, general.scope ?? '', assumptions, claims), about };
  }
}
