/** Finds the smallest change to an instruction's control row that makes the instruction right. */

import type { Position } from '../../../core/input/diagnostic.js';
import { all, bit, concat, constant, eq, FALSE, firstOf, not, TRUE, ult, variable } from '../../../core/model/build.js';
import type { Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, substitute, variablesOf } from '../../../core/model/walk.js';
import type { Finding } from '../../../core/result/finding.js';
import type { Assignment } from '../../../engine/smt/assignment.js';
import type { Design } from '../../../isa/design/design.js';
import type { Controller, Port } from '../../../isa/design/structure.js';
import type { Instruction } from '../../../isa/spec/isa.js';
import type { ProofBudget } from '../obligation.js';
import { type Repair, withRepair } from './blame.js';
import { clocksOf, type InstructionClock } from './clocks.js';
import { placesIn } from './forms.js';
import { cheapestChoice } from './search.js';

const REPAIRABLE: Finding['kind'][] = ['divergence', 'hang', 'undefined-value', 'dont-care'];
const MAX_CONDITIONS = 7;
const CHOICE_WIDTH = 5;

/** What a bit of a signal may be changed to. */
interface Option {
  text: string;
  term: Term;
}

/** A control signal in which choice `n` of a bit puts `options[n - 1]`, and choice 0 leaves the bit alone. */
interface Knob {
  controller: Controller;
  signal: Port;
  original: Term;
  /** The highest bit first. */
  choices: Term[];
  options: Option[];
}

const CONSTANTS: Option[] = [FALSE, TRUE].map((term) => ({ text: String(term.value), term }));

/** The wires that `roots` depend on in the same cycle. */
function coneOf(model: Model, roots: Term[]): Set<string> {
  const cone = new Set<string>();
  const expand = ({ name }: Term): Term | undefined => cone.add(name) && model.wires.get(name)?.value;
  roots.forEach(rewriter({ expand }));
  return cone;
}

/** The flags that a cell could hold: those that the table reads already, and the one-bit outputs of units. */
function conditionsOf({ cpu: { model }, structure }: Design): Term[] {
  const cells = (structure?.controllers ?? []).flatMap(({ table }) => table?.rows.flatMap((row) => row.cells) ?? []);
  const inCells = variablesOf(cells.flatMap(({ wire, bits }) => (wire && !bits && model.wires.get(wire)?.value) || []));
  const ofUnits = [...model.wires].flatMap(([name, { value, role }]) => {
    const isOutput = role === 'unit' && name.includes('.') && !model.memories.has(name.slice(0, name.lastIndexOf('.')));
    const isAliased = inCells.some((flag) => model.wires.get(flag.name)?.value.name === name);
    return isOutput && !isAliased ? variable(name, value.width) : [];
  });
  return [...new Set([...inCells, ...ofUnits])].filter(({ width }) => width === 1).slice(0, MAX_CONDITIONS);
}

function knobsOf(design: Design): Knob[] {
  const { model } = design.cpu;
  const conditions = conditionsOf(design);
  const flags = conditions.flatMap((term) => [
    { text: term.name, term },
    { text: `~${term.name}`, term: not(term) },
  ]);
  // A signal that a flag depends on cannot depend on a flag in turn.
  const upstream = coneOf(model, conditions);
  return (design.structure?.controllers ?? []).flatMap((controller) =>
    controller.signals.map((signal) => ({
      controller,
      signal,
      original: model.wires.get(signal.wire)?.value as Term,
      choices: Array.from({ length: signal.width }, (_, i) => variable(`choice ${signal.wire} ${i}`, CHOICE_WIDTH)),
      options: upstream.has(signal.wire) ? CONSTANTS : [...CONSTANTS, ...flags],
    })),
  );
}

function turnable({ signal, original, choices, options }: Knob): [string, Term] {
  const bits = choices.map((choice, i) => {
    return firstOf(
      options.map(({ term }, n) => [eq(choice, n + 1), term]),
      bit(original, signal.width - 1 - i),
    );
  });
  return [signal.wire, concat(...bits)];
}

function spell(bits: string[]): string {
  return bits.length === 1 || bits.every((text) => text.length === 1) ? bits.join('') : `{${bits.join(', ')}}`;
}

/** `value` gives a term's value under the instruction with nothing changed. */
function describeChange(
  knob: Knob,
  chosen: Assignment,
  value: (term: Term) => Term,
  model: Model,
): { text: string; sources: Position[] } {
  const { controller, signal, original, choices, options } = knob;
  const unknowns = new Set(
    [...model.inputs].flatMap(([name, { kind, width }]) => (kind === 'unknown' ? value(variable(name, width)) : [])),
  );
  const before = choices.map((_, i) => {
    const term = value(bit(original, signal.width - 1 - i));
    const option = options.find((each) => value(each.term) === term);
    return option?.text ?? (variablesOf([term]).every((leaf) => unknowns.has(leaf)) ? 'x' : '?');
  });
  const after = choices.map((choice, i) => options[Number(chosen(choice)) - 1]?.text ?? before[i]);
  const changed = chosen(concat(...choices.map((choice) => not(eq(choice, 0)))));
  // An x is the table's even when another form drives the datapath.
  const blamed = before.some((text, i) => text === 'x' && after[i] !== 'x')
    ? controller.forms[0].name
    : controller.driver;
  const forms = controller.forms.filter(({ name }) => name === blamed);
  const sources = forms.flatMap((form) => placesIn(form, signal.name, changed, (when) => value(when) === TRUE));
  return { text: `${signal.wire} is ${spell(before)}, should be ${spell(after)}`, sources };
}

async function repairOf(
  { cpu }: Design,
  knobs: Knob[],
  { name }: Instruction,
  clock: InstructionClock,
  budget: ProofBudget,
): Promise<Repair | undefined> {
  const choices = knobs.flatMap((knob) => knob.choices);
  const search = (optionsOf: (knob: Knob) => Option[]): ReturnType<typeof cheapestChoice> => {
    const allowed = all(knobs.flatMap((knob) => knob.choices.map((choice) => ult(choice, optionsOf(knob).length + 1))));
    return cheapestChoice({ choices, allowed, assumptions: clock.assumptions, claim: clock.isRight }, budget);
  };
  const plain = await search(() => CONSTANTS);
  const chosen = plain === 'none' ? await search((knob) => knob.options) : plain;
  if (chosen === 'unknown') return undefined;
  if (chosen === 'none') {
    return {
      repair: `${name}: no control row works; the datapath lacks a path, or a unit is wrong`,
      signals: [],
      sources: [],
    };
  }
  const turned = knobs.filter((knob) => knob.choices.some((choice) => chosen(choice) !== 0n));
  if (turned.length === 0) return undefined;
  const untouched = new Map(choices.map((choice) => [choice.name, constant(CHOICE_WIDTH, 0)]));
  const changes = turned.map((knob) =>
    describeChange(knob, chosen, (term) => substitute(clock.value(term), untouched), cpu.model),
  );
  return {
    repair: `${name}: ${changes.map(({ text }) => text).join('; ')}`,
    signals: turned.map(({ signal }) => signal.wire),
    sources: changes.flatMap(({ sources }) => sources),
  };
}

/** The findings, with the control signals to blame and their repair wherever one instruction is at fault. */
export async function addRepairs(design: Design, findings: Finding[], budget: ProofBudget): Promise<Finding[]> {
  const culpritOf = ({ kind, instructions }: Finding): Instruction | undefined =>
    REPAIRABLE.includes(kind) ? design.isa.instructions.find(({ name }) => name === instructions[0]) : undefined;
  const culprits = [...new Set(findings.flatMap((finding) => culpritOf(finding) ?? []))];
  const knobs = culprits.length > 0 && design.cpu.timing === 'single-cycle' ? knobsOf(design) : [];
  const clocks = knobs.length > 0 ? await clocksOf(design, budget, knobs.map(turnable)) : undefined;
  if (!clocks) return findings;
  budget.progress?.(`looking for a repair of ${design.name}`);
  const repairs = await Promise.all(culprits.map((each) => repairOf(design, knobs, each, clocks(each), budget)));
  const repaired = new Map<Finding, Finding | undefined>();
  for (const [index, culprit] of culprits.entries()) {
    const own = findings.filter((finding) => culpritOf(finding) === culprit);
    // That no row works is no news beside an edit of the datapath that does.
    if (repairs[index]?.signals.length === 0 && own.some(({ diff }) => diff)) continue;
    for (const [finding, result] of withRepair(own, repairs[index])) repaired.set(finding, result);
  }
  return findings.flatMap((finding) => (repaired.has(finding) ? (repaired.get(finding) ?? []) : finding));
}
