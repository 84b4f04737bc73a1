/** The lemmas that the stalls and bypasses are sufficient: a cut gives what the register will hold. */
import { all, eq, not, TRUE } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Cut } from '../../../discover/pipeline/flow.js';
import { WORD } from '../../../isa/spec/encoding.js';
import { type Lemma, lemma } from './lemma.js';
import { advances, holding, premisesOf, type Start } from './start.js';
import { IN_SLOT } from './tracked.js';
import { advancing, viewOf } from './view.js';
import { Window } from './window.js';
import { isFutile, isLegal, isOneOf } from './words.js';

export interface OperandLemma extends Lemma {
  window: Window;
  /** One of the readers leaves the first stage. The other assumptions are about the state alone. */
  issues: Term;
}

/** By the time that an instruction is in the last stage, all older ones have written, so its operands are known. */
export function operandLemma(anyStart: Start, { name, term, stage, index, readers, isLax }: Cut): OperandLemma {
  const start = holding({ ...anyStart, loose: 'nothing' }, WORD);
  const { tracked } = start;
  const { isa } = tracked.design;
  const window = new Window(tracked, start.state, { pins: advancing(tracked) });
  const isReader = isOneOf(isa, WORD, (instruction) => readers.includes(instruction.name));
  const matters = isLax ? not(isFutile(isa, WORD)) : TRUE;
  const issues = all([...advances(start, window), isReader, matters, isLegal(isa, WORD, window.at(0, IN_SLOT))]);
  const claims = new Map([['the operand', eq(window.at(stage, term), viewOf(window, 0).GPR(index))]]);
  const scope = 'the stalls and bypasses give it the operand, whatever is ahead of the instruction';
  return { ...lemma(name, scope, [...premisesOf(start, window), issues], claims), window, issues };
}
