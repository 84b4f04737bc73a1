/** A controller written as a `case` list: each opcode gives all the signals in one line. */
import { elaborate, type Scope } from '../../../core/expression/elaborate.js';
import { parseExpression } from '../../../core/expression/parser.js';
import { bits } from '../../../core/expression/value.js';
import { reject } from '../../../core/input/diagnostic.js';
import { suggest } from '../../../core/input/suggest.js';
import { asEntries, asText, type YamlNode } from '../../../core/input/yaml.js';
import { concat, slice, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Form, Port } from '../../../isa/design/structure.js';
import type { Block } from '../context.js';
import { halfWidth } from '../look-alikes.js';
import { type Arm, choose, patternValue, readArms } from '../multiplexer.js';
import { listed, matches, named, parseDeclaration } from '../names.js';
import { abandon, type Netlist } from '../netlist.js';
import { digitsOf } from './cells.js';

/** The signals in the order of the lines. That is the table's unless `outputs` gives another. */
export function caseOutputs(node: YamlNode, signals: Port[]): Port[] {
  const order = asEntries(node, 'case').find(({ key }) => key.text === 'outputs')?.value;
  if (signals.length === 0) reject(node.at, 'the widths of the signals are not known', 'add "outputs" to control');
  if (!order) return signals;
  return listed(order, 'outputs').map((item) => {
    const { name, at } = parseDeclaration(item);
    const known = signals.map((signal) => signal.name);
    return named(signals, name) ?? reject(at, `the controller has no signal ${name}`, suggest(name, known));
  });
}

/** A line is groups of bits and names of signals, or one Verilog expression. */
function readLine(node: YamlNode, width: number, scope: Scope, netlist: Netlist): Term {
  const line = halfWidth(asText(node, 'a line of a case list'));
  const groups = /[{']/.test(line.text) ? [line] : matches(line, /\S+/g);
  const parts = groups.map((group) => {
    const digits = digitsOf(group.text);
    if (digits === undefined) return elaborate(parseExpression(group), scope);
    return patternValue(digits, () => netlist.unknown(digits.length, group.locate(0)));
  });
  const total = parts.reduce((sum, part) => sum + part.width, 0);
  if (total !== width)
    reject(node.at, `this line has ${bits(total)}, but the signals have ${width}`, 'count them again');
  return concat(...parts);
}

/** Puts `work` off until its result is first wanted, and reports its errors only once. */
function once<T>(netlist: Netlist, work: () => T): () => T {
  let done: [T | undefined] | undefined;
  return () => {
    done ??= [netlist.attempt(work)];
    return done[0] ?? abandon();
  };
}

/** Returns the function that gives a signal's value. Each line has a wire for each signal. */
export function addCase(form: Form, node: YamlNode, outputs: Port[], block: Block): (signal: string) => Term {
  const { netlist, prefix } = block;
  const scope = netlist.scope(prefix);
  const width = outputs.reduce((sum, output) => sum + output.width, 0);
  const wireName = (signal: string, line: number): string => `${prefix}${form.name}:${signal}@${line + 1}`;
  const addLine = ({ when, value, at }: Arm, index: number): void => {
    const line = once(netlist, () => readLine(value, width, scope, netlist));
    let end = width;
    for (const output of outputs) {
      const [name, high, low] = [wireName(output.name, index), end - 1, end - output.width];
      end = low;
      netlist.define(name, { at, width: output.width, role: 'internal', build: () => slice(line(), high, low) });
      block.formWires.add(name);
      form.sources.push({ signal: output.name, low: 0, width: output.width, when, at });
    }
  };
  const arms = once(netlist, () => {
    const read = readArms(node, scope, 'case', ['outputs']);
    read.forEach(addLine);
    return read;
  });
  return (signal) => {
    const output = named(outputs, signal) as Port;
    const values = arms().map((_, index) => variable(wireName(signal, index), output.width));
    return choose(arms(), values, scope, node.at);
  };
}
