/** Says what the opcodes without a column do. No spec constrains the undefined ones, so these are notes. */

import { any, ne } from '../../../core/model/build.js';
import type { Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import type { Budget } from '../../../core/result/budget.js';
import { idleColumn } from '../../../frontend/yaml/control/opcodes.js';
import type { Controller, Form } from '../../../isa/design/structure.js';
import { solveWithin } from '../obligation.js';
import { describeForm } from './forms.js';
import { binaryDigits, nopOpcode, type Situation, undefinedOpcode } from './situation.js';

/** `Name=01` for a signal with one value, and just the name for one that varies. Signals that stay 0 are left out. */
async function raisedSignals(form: Form, { arises, value }: Situation, budget: Budget): Promise<string[]> {
  const canHold = async (condition: Term): Promise<boolean> =>
    (await solveWithin([arises, condition], budget)).status !== 'unsat';
  const values = [...form.values].map(([name, term]) => ({ name, term: value(term) }));
  if (!(await canHold(any(values.map(({ term }) => ne(term, 0)))))) return [];
  const described = values.map(async ({ name, term }) => {
    const { status, assignment } = await solveWithin([arises, ne(term, 0)], budget);
    if (status === 'unsat') return [];
    if (assignment && !(await canHold(ne(term, assignment(term)))))
      return `${name}=${binaryDigits(assignment(term), term.width)}`;
    return name;
  });
  return (await Promise.all(described)).flat();
}

async function describe(forms: Form[], where: Situation, budget: Budget): Promise<string> {
  const raised = await Promise.all(forms.map((form) => raisedSignals(form, where, budget)));
  const phrases = raised.map((signals) => {
    const [fixed, varying] = [true, false].map((isFixed) => signals.filter((each) => each.includes('=') === isFixed));
    const parts = [...fixed, ...(varying.length > 0 ? [`${varying.join(', ')} may be other than 0`] : [])];
    return parts.length > 0 ? parts.join(', ') : 'every signal is 0';
  });
  const clauses = [...new Set(phrases)].map((phrase) => {
    const having = forms.filter((_, index) => phrases[index] === phrase);
    return forms.length > 1 ? `in ${having.map(describeForm).join(' and ')}, ${phrase}` : phrase;
  });
  return clauses.join('; ');
}

/** One note on nop, unless it has a column, and one on the opcodes that are undefined. */
export async function describeUnlisted(
  model: Model,
  controller: Controller,
  forms: Form[],
  budget: Budget,
): Promise<string[]> {
  const { table, prefix } = controller;
  if (!table) return [];
  const taker = idleColumn(table, controller);
  const [nop, others] = await Promise.all([
    taker ? `it is decoded as ${taker.name}` : describe(forms, nopOpcode(model, controller), budget),
    describe(forms, undefinedOpcode(model, controller), budget),
  ]);
  const where = prefix ? ` of ${prefix.slice(0, -1)}` : '';
  return [
    ...(taker?.name === 'nop' ? [] : [`nop has no column in the table${where}: ${nop}.`]),
    `Undefined opcodes${where}: ${others}.`,
  ];
}
