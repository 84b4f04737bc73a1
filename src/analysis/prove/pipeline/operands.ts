/** The lemmas that the stall and bypass tables are sufficient: a selector gives what the register will hold. */

import { all, and, any, eq, not, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Selector } from '../../../isa/design/pipeline.js';
import { matches, WORD } from '../../../isa/spec/encoding.js';
import type { Instruction } from '../../../isa/spec/isa.js';
import { type Lemma, lemma } from './lemma.js';
import type { Start } from './start.js';
import { FILLED } from './tracked.js';
import { advancing } from './view.js';
import { operandIn, Window } from './window.js';

/** For each selector, the instructions whose lemmas take it for right. */
export type Readers = Map<Selector, Instruction[]>;

export interface OperandLemma extends Lemma {
  window: Window;
  /** One of the readers leaves the first stage. The other assumption is about the state alone. */
  issues: Term;
}

/** By the time that an instruction is in the last stage, all older ones have written, so its operands are known. */
export function operandLemma(start: Start, selector: Selector, readers: Instruction[]): OperandLemma {
  const { tracked, state, assumption, isolated, assumedPins } = start;
  const { design, pipeline, gpr, last, front } = tracked;
  const { name, stage, index, field } = selector;
  const pins = advancing(tracked);
  const window = new Window(tracked, state, { pins, isolated });
  const isReader = readers.map((reader) => {
    const mayBeInSlot = !design.isa.delaySlot || !reader.effects.jump;
    return mayBeInSlot ? matches(reader, WORD) : and(matches(reader, WORD), not(window.at(0, front.inSlot)));
  });
  const advances = pins.slice(0, Math.max(assumedPins, 1)).map((pin) => window.holds(pin));
  const issues = all([window.at(0, FILLED), ...advances, any(isReader)]);
  const claim = eq(window.at(stage, variable(name, 32)), operandIn(window.state(last), gpr, window.at(stage, index)));
  const scope = `the stall and bypass tables give ${pipeline.stages[stage].name} its ${field}, whatever is ahead of it`;
  return { ...lemma(name, scope, [assumption, issues], new Map([['the operand', claim]])), window, issues };
}
