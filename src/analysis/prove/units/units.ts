/** Proves the properties written in a YAML design, and the outside modules that should equal its units. */

import type { Position } from '../../../core/input/diagnostic.js';
import { all, and, eq, not, variable, xor } from '../../../core/model/build.js';
import { anyState, frame } from '../../../core/model/frame.js';
import { copyModel, type Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { substitute, variablesOf } from '../../../core/model/walk.js';
import type { Finding, SignalValue } from '../../../core/result/finding.js';
import { mergeOutcomes, type Outcome } from '../../../core/result/result.js';
import { simplest } from '../../../engine/smt/assignment.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { termOf } from '../../../frontend/yaml/names.js';
import type { ExternalModule, Part, Property, Unit } from '../../../isa/design/structure.js';
import { caredBits } from '../control/situation.js';
import { discharge, type ProofBudget } from '../obligation.js';
import { bitsFor, connectModule, signalsOf } from './module.js';

/** Looks for a program that goes wrong in a cycle in which `condition`, a term over the model's names, holds. */
export type FindProgram = (condition: Term) => Promise<Finding | undefined>;

/** The unit with nothing driving its inputs. */
function cutOut(model: Model, unit: Unit | undefined): Model {
  const cut = copyModel(model);
  for (const { wire, width } of unit?.inputs ?? []) {
    cut.wires.delete(wire);
    cut.inputs.set(wire, { width, kind: 'port' });
  }
  return cut;
}

function shown(terms: Term[], role: SignalValue['role'], value: Assignment): SignalValue[] {
  return terms.map((term) => {
    // Narrow signals are selects, which people read in binary.
    const radix = term.width <= 4 ? 2 : 16;
    const digits = value(term)
      .toString(radix)
      .padStart(Math.ceil(term.width / Math.log2(radix)), '0');
    return { name: term.name.replace(/^for:/, ''), role, value: digits };
  });
}

/** A property's condition and claim in one cycle from any state. The inputs of the next cycle are other variables. */
function unroll(model: Model, { when, claim, next }: Property): { value(term: Term): Term; when: Term; claim: Term } {
  const now = frame(model, anyState(model));
  const later = frame(model, now.next, ({ name, width }) => variable(`next ${name}`, width));
  const nextValues = new Map([...next].map(([name, term]) => [name, later.value(term)]));
  const value = (term: Term): Term => substitute(now.value(term), nextValues);
  return { value, when: value(when), claim: value(claim) };
}

async function proveProperty(
  { model }: Part,
  property: Property,
  budget: ProofBudget,
  findProgram?: FindProgram,
): Promise<Partial<Outcome>> {
  const { unit, at, next } = property;
  const name = unit ? `${unit.name} ${property.name}` : property.name;
  const cut = cutOut(model, unit);
  const { value, when, claim } = unroll(cut, property);
  const scope = unit ? `for all inputs of ${unit.name}` : 'in any state of the design';
  const { proof, counterexample } = await discharge({ name, assumptions: [when], claim, scope }, budget);
  if (!counterexample) return { proofs: [proof] };

  const assignment = simplest([when, not(claim)], counterexample);
  const mentioned = variablesOf([property.when, property.claim, ...next.values()]).filter(
    (term) => !next.has(term.name),
  );
  const outputs = mentioned.filter((term) => cut.wires.has(term.name));
  const inputs = [
    ...new Set([...(unit?.inputs.map(termOf) ?? []), ...mentioned.filter((term) => !outputs.includes(term))]),
  ];
  const valueOfTerm: Assignment = (term) => assignment(value(term));
  const shownProgram = next.size === 0 ? await findProgram?.(and(property.when, not(property.claim))) : undefined;
  const places = outputs.flatMap((output) => cut.wires.get(output.name)?.at ?? []);
  const finding: Finding = {
    instructions: [],
    values: [...shown(inputs, 'input', valueOfTerm), ...shown(outputs, 'unit', valueOfTerm)],
    ...shownProgram,
    kind: 'property',
    message: `the property "${name}" does not hold${shownProgram ? `, and so ${shownProgram.message}` : ''}`,
    signals: outputs.map((output) => output.name),
    sources: [...places, at],
    refutes: [name],
  };
  return { proofs: [proof], findings: [finding] };
}

async function proveModule(
  { model }: Part,
  unit: Unit,
  external: ExternalModule,
  budget: ProofBudget,
): Promise<Partial<Outcome>> {
  const cut = cutOut(model, unit);
  const readable = new Map(unit.inputs.map((port) => [port.name, termOf(port)]));
  const drivable = new Map([...signalsOf(cut, `${unit.name}.`)].filter(([, { name }]) => cut.wires.has(name)));
  const { outputs, diagnostics } = await connectModule(external, { readable, drivable });
  const { value } = frame(cut, anyState(cut));
  const comparisons = outputs.map((output) => {
    const expected = bitsFor(output, drivable.get(output.signal) as Term);
    const cared = caredBits(cut, expected, () => true);
    return { output, expected: value(expected), same: eq(value(and(xor(output.value, expected), cared)), 0) };
  });
  const name = `${unit.name}: ${external.name} equals the unit`;
  const claim = all(comparisons.map(({ same }) => same));
  const scope = `${outputs.map(({ signal }) => signal).join(', ')}, for all inputs for which the unit gives no x`;
  const { proof, counterexample } = await discharge({ name, assumptions: [], claim, scope }, budget);
  if (!counterexample) return { proofs: [proof], warnings: diagnostics };

  const assignment = simplest([not(claim)], counterexample);
  const wrong = comparisons.filter(({ same }) => assignment(same) === 0n);
  const digits = (term: Term): string => shown([term], 'unit', assignment)[0].value;
  const phrases = wrong.map(
    ({ output, expected }) => `${output.signal} is ${digits(output.value)} instead of ${digits(expected)}`,
  );
  const finding: Finding = {
    kind: 'property',
    message: `${external.name} differs from the unit ${unit.name}: ${phrases.join(', ')}`,
    instructions: [],
    signals: wrong.map(({ output }) => `${unit.name}.${output.signal}`),
    values: shown([...readable.values()], 'input', assignment),
    sources: wrong.map(({ output }): Position => output.at),
    refutes: [name],
  };
  return { proofs: [proof], findings: [finding], warnings: diagnostics };
}

export async function proveProperties(part: Part, budget: ProofBudget, findProgram?: FindProgram): Promise<Outcome> {
  const { properties, units } = part.structure;
  const outcomes = await Promise.all(properties.map((property) => proveProperty(part, property, budget, findProgram)));
  for (const unit of units) {
    for (const external of unit.modules) outcomes.push(await proveModule(part, unit, external, budget));
  }
  return mergeOutcomes(outcomes);
}
