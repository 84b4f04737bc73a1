/** Matches statements to the forms of pseudo-instructions, and expands them. */

import type { Position } from '../../core/input/diagnostic.js';
import type { Isa } from '../spec/isa.js';
import { layoutOf } from './layouts.js';
import type { Argument } from './operands.js';
import { withPart } from './operands.js';
import type { PseudoForm, Template } from './pseudo-file.js';

/** An instruction or pseudo-instruction with its operands. */
export interface Statement {
  name: string;
  args: Argument[];
}

/** Whether `argument` is a label whose address an immediate can hold, as in MARS's compact layouts. */
export function isNear(isa: Isa, argument: Argument): boolean {
  return argument.plain === true && layoutOf(isa).isCompact;
}

function fitsSlot(isa: Isa, slot: string, argument: Argument): boolean {
  const { kind, value } = argument;
  if (slot === 'near') return isNear(isa, argument);
  if (slot === 'number') return kind === 'number' || argument.part !== undefined;
  if (slot === 'target') return kind === 'label';
  if (slot === 'address') return kind !== 'register';
  if (slot.startsWith('r')) return kind === 'register';
  const bits = Number(slot.slice(1));
  if (slot.startsWith('a')) return kind === 'number' && value % 2 ** bits === 0;
  const least = slot.startsWith('u') ? 0 : -(2 ** (bits - 1));
  return kind === 'number' && value >= least && value < least + 2 ** bits;
}

export function fitsForm(isa: Isa, { slots }: PseudoForm, args: Argument[]): boolean {
  if (slots.length !== args.length) return false;
  return slots.every(({ name, bracketed }, i) => bracketed === args[i].bracketed && fitsSlot(isa, name, args[i]));
}

function fillIn(template: Template, args: Argument[], at: Position): Argument {
  const { slot, kind, minuend, part, bracketed } = template;
  if (slot < 0) return withPart({ kind, value: template.value, bracketed, at }, part);
  const given = args[slot];
  const value = minuend ? (minuend - given.value) % minuend : (given.value + template.value) | 0;
  return withPart({ ...given, bracketed, value }, part);
}

/** The steps of a form that fits. They may be pseudo-instructions themselves. */
export function expandForm(form: PseudoForm, { name, args }: Statement, at: Position): Statement[] {
  return form.steps.map((step) => ({
    name: step.name === 'OP' ? name : step.name,
    args: step.operands.map((template) => fillIn(template, args, at)),
  }));
}
