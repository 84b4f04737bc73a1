/** Proves each form of a controller equal to its table, under the table's don't-cares. */

import type { Position } from '../../../core/input/diagnostic.js';
import { all, and, implies, ne, not, TRUE, xor } from '../../../core/model/build.js';
import type { Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, variablesOf } from '../../../core/model/walk.js';
import type { Finding, SignalValue } from '../../../core/result/finding.js';
import type { Outcome } from '../../../core/result/result.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { termOf } from '../../../frontend/yaml/names.js';
import type { Controller, Form, Part, Port } from '../../../isa/design/structure.js';
import { discharge, type ProofBudget, solveWithin } from '../obligation.js';
import { binaryDigits, caredBits, instructionSituations, type Situation } from './situation.js';

/** One signal under one instruction, in a form and in the form that it is held to. */
interface Comparison {
  signal: Port;
  situation: Situation;
  observed: Term;
  expected: Term;
  cared: Term;
  /** The bits that differ and matter. */
  wrong: Term;
}

type Difference = Comparison & { assignment: Assignment };

/** The wires of a form are internal, and the signals of the datapath that it reads are not. */
function isInternal(model: Model): (wire: string) => boolean {
  return (wire) => model.wires.get(wire)?.role === 'internal';
}

export function describeForm({ name }: Pick<Form, 'name'>): string {
  return name === 'table' || name === 'equations' ? `the ${name}` : `the ${name} form`;
}

/** Where a form gives those bits of a signal their value. */
export function placesIn(form: Form, signal: string, bits: bigint, holds: (when: Term) => boolean): Position[] {
  let open = bits;
  return form.sources.flatMap(({ signal: name, low, width, when, at }) => {
    const own = BigInt.asUintN(Math.min(width, open.toString(2).length), open >> BigInt(low)) << BigInt(low);
    if (name !== signal || own === 0n || !holds(when)) return [];
    open &= ~own;
    return [at];
  });
}

/** The controller's inputs in a counterexample: the opcode, and conditions such as Zero. */
function inputsOf(
  model: Model,
  { fields }: Controller,
  terms: Term[],
  { situation, assignment }: Difference,
): SignalValue[] {
  const expand = ({ name }: Term): Term | undefined =>
    isInternal(model)(name) ? model.wires.get(name)?.value : undefined;
  const read = variablesOf(terms.map(rewriter({ expand }))).filter(
    ({ name }) => model.inputs.get(name)?.kind !== 'unknown',
  );
  return [...new Set([...fields.map(termOf), ...read])].map((input) => {
    return { name: input.name, role: 'input', value: binaryDigits(assignment(situation.value(input)), input.width) };
  });
}

function describeValues({ signal, observed, expected, cared, assignment }: Difference): string {
  const digits = (term: Term): string => binaryDigits(assignment(term), signal.width);
  const wanted = [...digits(expected)].map((digit, index) => (digits(cared)[index] === '1' ? digit : 'x')).join('');
  return `${digits(observed)} instead of ${wanted}`;
}

/** Instructions that differ in the same way share a clause. */
function describe(differences: Difference[]): string {
  const values = differences.map(describeValues);
  const clauses = [...new Set(values)].map((shared) => {
    const names = differences.filter((_, index) => values[index] === shared).map(({ situation }) => situation.name);
    return `${shared} under ${names.join(', ')}`;
  });
  return clauses.join('; ');
}

function findingOf(model: Model, controller: Controller, pair: [Form, Form], differences: Difference[]): Finding {
  const { name } = differences[0].signal;
  const places = pair.flatMap((form) =>
    differences.flatMap(({ wrong, situation, assignment }) => {
      return placesIn(form, name, assignment(wrong), (when) => assignment(situation.value(when)) === 1n);
    }),
  );
  const [form, reference] = pair.map(describeForm);
  const terms = pair.map(({ values }) => values.get(name) as Term);
  return {
    kind: 'controller',
    message: `${name} in ${form} differs from ${reference}: ${describe(differences)}`,
    instructions: controller.table ? differences.map(({ situation }) => situation.name) : [],
    signals: [name],
    values: inputsOf(model, controller, terms, differences[0]),
    sources: [...new Set(places)],
  };
}

function compare(
  model: Model,
  controller: Controller,
  [form, reference]: [Form, Form],
  situations: Situation[],
): Comparison[] {
  return controller.signals.flatMap((signal) => {
    const [own, wanted] = [form.values.get(signal.name), reference.values.get(signal.name)];
    if (!own || !wanted) return [];
    const care = caredBits(model, wanted, isInternal(model));
    return situations.map((situation) => {
      const [observed, expected, cared] = [own, wanted, care].map(situation.value);
      return { signal, situation, observed, expected, cared, wrong: and(xor(observed, expected), cared) };
    });
  });
}

/** `model` must define every wire that the two forms read. */
export async function proveForm(
  model: Model,
  controller: Controller,
  pair: [form: Form, reference: Form],
  budget: ProofBudget,
  situations = instructionSituations(model, controller),
): Promise<Partial<Outcome>> {
  const [form, reference] = pair;
  const comparisons = compare(model, controller, pair, situations);
  const agrees = ({ situation, wrong }: Comparison): Term => implies(situation.arises, not(ne(wrong, 0)));
  const compared = new Set(comparisons.map(({ signal }) => signal.name));
  const left = controller.signals.filter(({ name }) => !compared.has(name)).map(({ name }) => name);
  const scope = `${[...compared].join(', ')}, for ${situations.map((each) => each.name).join(', ')}`;
  const name = `${controller.prefix}controller: ${form.name} equals ${reference.name}`;
  const { proof } = await discharge({ name, assumptions: [], claim: all(comparisons.map(agrees)), scope }, budget);
  const open = proof.status === 'refuted' ? comparisons.filter((each) => agrees(each) !== TRUE) : [];
  const solutions = await Promise.all(open.map((each) => solveWithin([not(agrees(each))], budget)));
  const differences = open.flatMap((each, index): Difference[] => {
    const { assignment } = solutions[index];
    return assignment ? [{ ...each, assignment }] : [];
  });
  const bySignal = controller.signals.map((signal) => differences.filter((each) => each.signal === signal));
  const message = `${describeForm(form)} is not compared on ${left.join(', ')}, which one side lacks`;
  return {
    proofs: [proof],
    findings: bySignal
      .filter((some) => some.length > 0)
      .map((some) => ({ ...findingOf(model, controller, pair, some), refutes: [name] })),
    warnings: left.length > 0 ? [{ severity: 'warning', message, remedy: 'add what is missing', at: form.at }] : [],
  };
}

/** The form that the others are held to: the table, or else the one with don't-cares, or else the first. */
export function referenceOf({ model }: Part, { forms }: Controller): Form {
  const hasDontCares = ({ values }: Form): boolean =>
    [...values.values()].some((value) => caredBits(model, value, isInternal(model)).op !== 'const');
  return forms[0].name === 'table' ? forms[0] : (forms.find(hasDontCares) ?? forms[0]);
}
