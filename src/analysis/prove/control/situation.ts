/** A controller under one opcode. Fixing the opcode lets the simplifier settle most questions without a solver. */

import { all, any, constant, eq, FALSE, not, variable, xor } from '../../../core/model/build.js';
import type { Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter } from '../../../core/model/walk.js';
import { RESET } from '../../../frontend/yaml/context.js';
import { DEFAULT_COLUMN } from '../../../frontend/yaml/control/layout.js';
import { idleOpcode, opcodeOf } from '../../../frontend/yaml/control/opcodes.js';
import { patternValue } from '../../../frontend/yaml/multiplexer.js';
import { termOf } from '../../../frontend/yaml/names.js';
import type { Controller } from '../../../isa/design/structure.js';

export interface Situation {
  /** An instruction, or a phrase such as "any opcode". */
  name: string;
  /** When the situation arises. It is free of wires. */
  arises: Term;
  /** A term over the model's names as it stands then, out of reset and free of wires. */
  value(term: Term): Term;
}

/** One of each controller, though a unit that holds one may have several instances. */
export function distinct(controllers: Controller[]): Controller[] {
  const places = controllers.map(({ forms }) => JSON.stringify(forms[0].at));
  return controllers.filter((_, index) => places.indexOf(places[index]) === index);
}

function inContext(model: Model, fixed: ReadonlyMap<string, Term>): (term: Term) => Term {
  return rewriter({
    expand: ({ name }) => (fixed.has(name) ? undefined : model.wires.get(name)?.value),
    variable: (term) => (term === RESET ? FALSE : fixed.get(term.name)),
  });
}

function anyOpcode(model: Model): Situation {
  return { name: 'any opcode', arises: all([]), value: inContext(model, new Map()) };
}

/** `patterns` holds 0, 1 and x for the bits of each decoded field. */
function situation(model: Model, { fields }: Controller, name: string, patterns: string[]): Situation {
  const { value: open } = anyOpcode(model);
  const fixed = fields.map((field, index) => patternValue(patterns[index], () => open(termOf(field))));
  return {
    name,
    // Some expression may read the instruction word without going through the fields.
    arises: all(fields.map((field, index) => eq(open(termOf(field)), fixed[index]))),
    value: inContext(model, new Map(fields.map(({ wire }, index) => [wire, fixed[index]]))),
  };
}

/** One for each instruction of the table. Without a table, the forms must agree on every word. */
export function instructionSituations(model: Model, controller: Controller): Situation[] {
  const { table } = controller;
  if (!table) return [anyOpcode(model)];
  return table.columns.flatMap(({ name }, index) => {
    return name === DEFAULT_COLUMN ? [] : situation(model, controller, name, opcodeOf(table, controller, index));
  });
}

export function nopOpcode(model: Model, controller: Controller): Situation {
  return situation(model, controller, 'nop', idleOpcode(controller));
}

/** Every opcode that no instruction of the table has, nop left out. */
export function undefinedOpcode(model: Model, { table, fields }: Controller): Situation {
  const { value } = anyOpcode(model);
  const lines = table?.columns.flatMap(({ name, line }) => (name === DEFAULT_COLUMN ? [] : variable(line, 1))) ?? [];
  const isNop = all(fields.map((field) => eq(termOf(field), field.idle ?? 0)));
  return { name: 'an undefined opcode', arises: value(not(any([...lines, isNop]))), value };
}

/** The bits of `term` that its own x's do not decide. `isOwn` picks the wires in which to look for them. */
export function caredBits(model: Model, term: Term, isOwn: (wire: string) => boolean): Term {
  const withUnknowns = (fill: number): Term =>
    rewriter({
      expand: ({ name }) => (isOwn(name) ? model.wires.get(name)?.value : undefined),
      variable: ({ name, width }) => (model.inputs.get(name)?.kind === 'unknown' ? constant(width, fill) : undefined),
    })(term);
  return not(xor(withUnknowns(0), withUnknowns(-1)));
}

export function binaryDigits(value: bigint, width: number): string {
  return value.toString(2).padStart(width, '0');
}
