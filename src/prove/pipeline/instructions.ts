/** The lemmas about an instruction that reaches the stage that commits, given that the selectors give it its operands. */
import type { Selector } from '../../design/pipeline/pipeline.js';
import { definedWhen, within } from '../../isa/defined.js';
import { CODE, matches, WORD } from '../../isa/encoding.js';
import type { Exceptions, Instruction, Raise } from '../../isa/isa.js';
import { add, all, and, any, eq, FALSE, implies, isZero, mux, not, or, TRUE, variable } from '../../model/build.js';
import { withState } from '../../model/frame.js';
import type { Term } from '../../model/term.js';
import { rewriter, variablesOf } from '../../model/walk.js';
import { anyWordOf } from '../single-cycle/clock.js';
import { isInText } from '../state/spec.js';
import { type Claims, claimsOf } from './claims.js';
import { type Lemma, lemma } from './lemma.js';
import type { Start } from './start.js';
import { entering, type Reader, readerOf, retiring } from './step.js';
import { FILLED, type Place } from './tracked.js';
import { advancing, type Passage, passageOf, trapping } from './view.js';
import { inCycle, Window } from './window.js';

const RETIRES = 'from any reachable state and for any field values, it does what the spec says';

/** The passage of an instruction that is known to trap, or known not to. */
interface Course {
  window: Window;
  passage: Passage;
  assumptions: Term[];
  /** The design's own logic decides as was taken for known. */
  decision: Term;
}

/** The spec keeps this, so it holds of every view that the spec has reached. */
export function isSequential({ pc, following, inSlot }: Place): Term {
  return or(inSlot, eq(following, add(pc, 4)));
}

function courseOf({ tracked, state, assumption, isolated, assumedPins }: Start, traps: boolean): Course {
  const [pins, trap] = [advancing(tracked), trapping(tracked, traps)];
  const filled = withState(state, new Map([[FILLED.name, TRUE]]));
  const window = new Window(tracked, filled, { pins: [...pins, trap], loose: true, isolated });
  const passage = passageOf(window);
  const holding = pins.slice(0, assumedPins).map((pin) => window.holds(pin));
  const assumptions = [assumption, state.register(FILLED.name), ...holding, isSequential(passage.before.place)];
  return { window, passage, assumptions, decision: window.holds(trap) };
}

export class InstructionLemmas {
  private readonly retires: Course;
  private readonly traps?: Course;

  constructor(private readonly start: Start) {
    this.retires = courseOf(start, false);
    if (start.tracked.design.isa.exceptions) this.traps = courseOf(start, true);
  }

  /** The methods whose lemmas together cover an instruction. */
  kindsFor({ effects }: Instruction): ('retiring' | 'victim')[] {
    if (!this.traps) return ['retiring'];
    return effects.exception?.when === TRUE ? ['victim'] : ['retiring', 'victim'];
  }

  retiring(instruction: Instruction): Lemma {
    const { tracked } = this.start;
    const { isa } = tracked.design;
    const { passage, decision } = this.retires;
    const word = anyWordOf(instruction);
    const value = this.reader(this.retires, word);
    const due = or(instruction.effects.exception?.when ?? FALSE, isa.exceptions?.interrupt.when ?? FALSE);
    const step = retiring(isa, instruction, passage.before, value);
    const claims = new Map([['the decision to trap', decision], ...claimsOf(tracked, passage, step)]);
    const premises = [...this.premises(this.retires, instruction, word), not(value(due))];
    return this.fit(this.retires, instruction, word, lemma(instruction.name, RETIRES, premises, claims));
  }

  /** It raises an exception, or an interrupt is due when it commits. */
  victim(instruction: Instruction): Lemma {
    const course = this.traps as Course;
    const word = anyWordOf(instruction);
    const raised = instruction.effects.exception ?? { when: FALSE, code: CODE };
    const premises = this.premises(course, instruction, word);
    const trap = this.trap(`${instruction.name} as a victim`, premises, word, raised, instruction);
    return this.fit(course, instruction, word, trap);
  }

  /** The two ways in which there is no instruction to execute. */
  fault(name: 'bad fetch' | 'reserved instruction'): Lemma {
    const course = this.traps as Course;
    const { fetch, reserved, unpredictable } = this.start.tracked.design.isa.exceptions as Exceptions;
    const [raised, happens] =
      name === 'bad fetch' ? [fetch, fetch.when] : [reserved, and(not(fetch.when), reserved.when)];
    const premise = and(happens, not(any(unpredictable.map(({ when }) => when))));
    return this.trap(name, [...course.assumptions, this.reader(course, WORD)(premise)], WORD, raised);
  }

  private reader({ passage }: Course, word: Term): Reader {
    const { design, pipeline } = this.start.tracked;
    const device = pipeline.bus ? passage.atCommit(pipeline.bus.read) : variable('device', 32);
    return readerOf(design.isa, passage.before, word, device);
  }

  private premises(course: Course, instruction: Instruction, word: Term): Term[] {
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
    return [...course.assumptions, isInText(isa, course.passage.before.place.pc), this.reader(course, word)(defined)];
  }

  private trap(name: string, assumptions: Term[], word: Term, raised: Raise, victim?: Instruction): Lemma {
    const { tracked } = this.start;
    const { isa } = tracked.design;
    const course = this.traps as Course;
    const interrupt = isa.exceptions?.interrupt as Raise;
    const value = this.reader(course, word);
    const step = entering(isa, value(mux(interrupt.when, interrupt.code, raised.code)), value, victim);
    const claims = new Map([['the decision to trap', course.decision], ...claimsOf(tracked, course.passage, step)]);
    return lemma(
      name,
      'it enters the handler precisely',
      [...assumptions, value(or(interrupt.when, raised.when))],
      claims,
    );
  }

  /** Puts the instruction's word into a lemma, and its operands in the place of the selectors that it depends on. */
  private fit(course: Course, instruction: Instruction, word: Term, general: Lemma): Lemma {
    const { window, passage } = course;
    const decode = rewriter({ variable: (term) => (term === WORD ? word : undefined) });
    const used = new Set(variablesOf([decode(general.claim)]));
    const reads = instruction.timing.reads.map(({ index }) => decode(index));
    const operands = new Map<Term, Term>();
    const trusts: Selector[] = [];
    for (const selector of this.start.tracked.pipeline.selectors) {
      const output = inCycle(selector.name, 32, selector.stage);
      const index = decode(window.at(selector.stage, selector.index));
      if (!used.has(output) || !(reads.includes(index) || isZero(index))) continue;
      operands.set(output, passage.before.GPR(index));
      trusts.push(selector);
    }
    const supply = rewriter({ variable: (term) => operands.get(term) });
    const fitted = (term: Term): Term => supply(decode(term));
    const claims: Claims = new Map([...general.claims].map(([what, claim]) => [what, fitted(claim)]));
    // Left general, the invariants say less, but instructions that are alike then ask the solver the same question.
    const { assumption, isolated } = this.start;
    const assumptions = general.assumptions.map((term) => (isolated && term === assumption ? term : fitted(term)));
    const value = this.reader(course, word);
    const about = { instruction, word, trusts, value: (term: Term) => fitted(value(term)) };
    return { ...lemma(general.name, general.scope ?? '', assumptions, claims), about };
  }
}
