/** In a simulator, `s = '0'` and `s = '1'` are both false of an 'X' or a 'Z', and designs come to rely on the `else`. */
import { type Circuit, type Gate, netOf, sourceOf, valuesOf } from './circuit.js';

/** Ends the name of a net that says that another is not all 'X' or all 'Z'. */
export const DEFINED = '__defined';

/** The model makes a choice of one bit into gates, through which no test sees an 'X'. A choice of two bits stays one. */
function widenUndefinedBits(circuit: Circuit): void {
  const { nets } = circuit;
  const undefinedBits = new Set<string>();
  const mayBeUndefined = (operand: string): boolean => {
    const { gate, name } = sourceOf(circuit, operand);
    return undefinedBits.has(name) || (gate.kind === 'constant' && /[xz]/.test(gate.bits));
  };
  for (const net of [...nets.values()]) {
    const { gate, width, place } = net;
    if (gate.kind !== 'choice' || width > 1 || !valuesOf(gate).some(mayBeUndefined)) continue;
    const pair = (made: Gate): string => {
      const name = `${net.name}__${nets.size}`;
      nets.set(name, { name, width: 2, gate: made, place });
      return name;
    };
    const twice = (value: string): string => pair({ kind: 'concat', parts: [value, value] });
    const arms = gate.arms.map(([condition, value]): [string, string] => [condition, twice(value)]);
    net.gate = { kind: 'slice', from: pair({ kind: 'choice', arms, otherwise: twice(gate.otherwise) }), low: 0 };
    undefinedBits.add(net.name);
  }
}

/** Makes each choice pass over an arm whose condition compares a value that is all one of `letters`. */
export function failUndefinedConditions(circuit: Circuit, letters: string[]): void {
  const defined = (operand: string, place: string): string => {
    const name = operand + DEFINED;
    const tests = letters.map((letter) => `${operand} !== ${netOf(circuit, operand).width}'b${letter}`);
    circuit.nets.set(name, { name, width: 1, gate: { kind: 'logic', expression: tests.join(' && ') }, place });
    return name;
  };
  const holds = (condition: string, place: string): string => {
    const net = circuit.nets.get(condition);
    const name = `${condition}__holds`;
    if (!net || circuit.nets.has(name)) return net ? name : condition;
    const written = net.gate.kind === 'logic' && !net.role ? net.gate.expression : condition;
    const [left, operator, right] = written.replace(/^~(?=\w+$)/, '').split(' ');
    const compared = (operator === '==' ? [left, right] : operator ? [] : [left]).filter((operand) =>
      circuit.nets.has(operand),
    );
    const tests = compared.map((operand) => defined(operand, place));
    const isJoined = operator === '&' || operator === '|';
    if (!isJoined && tests.length === 0) return condition;
    const expression = isJoined
      ? `${holds(left, place)} ${operator} ${holds(right, place)}`
      : [condition, ...tests].join(' && ');
    circuit.nets.set(name, { name, width: 1, gate: { kind: 'logic', expression }, place });
    return name;
  };
  for (const { gate, place } of [...circuit.nets.values()]) {
    if (gate.kind === 'choice') gate.arms = gate.arms.map(([condition, value]) => [holds(condition, place), value]);
  }
  widenUndefinedBits(circuit);
}
