/** A controller written as equations, over instruction names or opcode bits. */
import { elaborate, elaborateTo, type Scope } from '../../../core/expression/elaborate.js';
import { parseExpression } from '../../../core/expression/parser.js';
import { bits } from '../../../core/expression/value.js';
import { reject, type Snippet } from '../../../core/input/diagnostic.js';
import { asEntries, asText, type YamlNode } from '../../../core/input/yaml.js';
import { bit, concat, TRUE } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Form, Port } from '../../../isa/design/structure.js';
import type { Block } from '../context.js';
import { halfWidth } from '../look-alikes.js';
import { type Label, named, parseLabel } from '../names.js';
import { findSignal } from './layout.js';
import { asEquations, inVerilog } from './notation.js';

const NUMBERED = /^(.*?[^\d_])_?(\d{1,3})$/;

interface Equation extends Label {
  /** The left side as it was written. */
  left: string;
  right: Snippet;
}

/** `RegDst1` is bit 1 of RegDst if that is one of `signals`, or, when none are known, if there is a `RegDst0`. */
export function readEquations(node: YamlNode, signals: Port[], { netlist }: Block): Equation[] {
  const entries = asEntries(asEquations(node), 'equations');
  const equations = entries.flatMap(({ key, value }) => {
    const read = (): Equation => ({
      ...parseLabel(key),
      left: key.text,
      right: halfWidth(asText(value, 'an equation')),
    });
    return netlist.attempt(read) ?? [];
  });
  const hasBit = (stem: string, index: number): boolean =>
    equations.some(({ name }) => name === `${stem}${index}` || name === `${stem}_${index}`);
  return equations.map((equation) => {
    const [, stem, index] =
      (equation.range || named(signals, equation.name) ? null : NUMBERED.exec(equation.name)) ?? [];
    const isBit =
      stem !== undefined && (signals.length > 0 ? named(signals, stem) : hasBit(stem, 0) && hasBit(stem, 1));
    const name = isBit ? stem : equation.name;
    const range = isBit ? { low: Number(index), width: 1 } : equation.range;
    return { ...equation, name: named(signals, name)?.name ?? name, range };
  });
}

/** The wire of each equation for `name`, joined. */
function joined(name: string, equations: Equation[], wireOf: (equation: Equation) => Term, width?: number): Term {
  const parts = equations
    .filter((each) => each.name === name)
    .sort((a, b) => (a.range?.low ?? 0) - (b.range?.low ?? 0));
  const terms: Term[] = [];
  let next = 0;
  for (const part of parts) {
    const low = part.range?.low ?? 0;
    if (low < next) reject(part.at, `bit ${low} of ${name} has two equations`, 'remove one');
    if (low > next) break;
    terms.unshift(wireOf(part));
    next += terms[0].width;
  }
  if (terms.length < parts.length || next < (width ?? 0)) {
    reject(parts[0].at, `bit ${next} of ${name} has no equation`, `add "${name}[${next}] = ..."`);
  }
  if (width !== undefined && next > width)
    reject(parts[parts.length - 1].at, `${name} has only ${bits(width)}`, 'remove this');
  return concat(...terms);
}

/**
 * Adds a wire for each equation, and returns the function that gives a signal's value. In an equation, a name is
 * first another equation of the form, then an instruction of the table, then a signal of the block.
 */
export function addEquations(
  form: Form,
  equations: Equation[],
  signals: Port[],
  block: Block,
): (signal: string) => Term {
  const { netlist, prefix } = block;
  const wireName = ({ left }: Equation): string => `${prefix}${form.name}:${left}`;
  const wireOf = (equation: Equation): Term => netlist.signal(wireName(equation)) as Term;
  const valueOfName = (name: string): Term => joined(name, equations, wireOf, named(signals, name)?.width);
  const outer = netlist.scope(prefix);
  const scopeFor = (own: Equation): Scope => {
    const whole: Scope['value'] = (name, at) => {
      const other = equations.find((each) => each !== own && each.left === name);
      if (other) return wireOf(other);
      const local = equations.some((each) => each.name === name && each.name !== own.name);
      if (local) return valueOfName(name);
      return netlist.signal(`${prefix}is.${name.toLowerCase()}`) ?? outer.value(findSignal(block, name) ?? name, at);
    };
    const value: Scope['value'] = (name, at) => {
      const [, stem, index] = NUMBERED.exec(name) ?? [];
      const term = whole(name, at);
      const bus = term || stem === undefined ? undefined : whole(stem, at);
      return bus && Number(index) < bus.width ? bit(bus, Number(index)) : term;
    };
    return { ...outer, value, names: () => [...equations.map(({ name }) => name), ...outer.names()] };
  };
  for (const equation of equations) {
    const { name, at, range } = equation;
    const width = range?.width ?? named(signals, name)?.width;
    const build = (): Term => {
      const expression = parseExpression(inVerilog(equation.right));
      const scope = scopeFor(equation);
      if (width !== undefined) return elaborateTo(expression, scope, width, equation.left);
      const isFlag = expression.kind === 'literal' && expression.width === undefined && expression.value < 2n;
      return isFlag ? elaborateTo(expression, scope, 1, equation.left) : elaborate(expression, scope);
    };
    netlist.attempt(() => netlist.define(wireName(equation), { at, width, role: 'internal', build }));
    block.formWires.add(wireName(equation));
    if (signals.length > 0 && !named(signals, name)) {
      block.helpers.push({ name, at, wire: wireName(equation), signals: signals.map((signal) => signal.name) });
    }
    form.sources.push({ signal: name, low: range?.low ?? 0, width: width ?? Number.MAX_SAFE_INTEGER, when: TRUE, at });
  }
  return valueOfName;
}
