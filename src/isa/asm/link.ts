/** Turns selected instructions into words, once every label has its address. */
import { reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import { impliedZeros, withField } from '../spec/encoding.js';
import { labelReaches, labelValue } from '../spec/labels.js';
import type { Operand } from '../spec/parts.js';
import { hexAddress } from './hex.js';
import type { Argument } from './operands.js';
import { rangeOf, type Selection, takesAddress } from './select.js';

export type Symbols = Map<string, number>;

/** `pc` is the address of the word that holds it. */
export function resolveArgument({ label, value, part, at }: Argument, symbols: Symbols, pc = 0): number {
  if (label !== undefined && !symbols.has(label))
    reject(at, `there is no label "${label}"`, suggest(label, symbols.keys()));
  const whole = ((label === undefined ? 0 : (symbols.get(label) as number)) + value) | 0;
  return part ? part.of(whole, pc) : whole;
}

function numberValue(operand: Operand, argument: Argument, value: number): number {
  const [least, most] = rangeOf(operand);
  const step = 2 ** impliedZeros(operand.field);
  if (value % step !== 0) reject(argument.at, `this operand cannot hold ${value}`, `write a multiple of ${step}`);
  if (value >= least && value <= most) return value;
  const message = `"${argument.label}" is at ${hexAddress(value)}, which this operand cannot hold`;
  return reject(argument.at, message, argument.plain ? `write ${argument.label}+0` : 'use a smaller part of it');
}

function fieldValue(operand: Operand, argument: Argument, address: number, symbols: Symbols): number {
  const value = resolveArgument(argument, symbols, address);
  const isTarget = takesAddress(operand) || (operand.kind === 'relative' && argument.kind === 'label');
  if (!isTarget) return numberValue(operand, argument, value);
  const step = operand.field.fromItself ? 2 ** impliedZeros(operand.field) : 4;
  if (value % step !== 0)
    reject(argument.at, `the target ${hexAddress(value)} is not aligned`, `jump to a multiple of ${step}`);
  if (labelReaches(operand, address, value)) return labelValue(operand, address, value);
  return reject(argument.at, `the target ${hexAddress(value)} is out of reach`, 'move it nearer, or jump with jr');
}

export function link({ instruction, args }: Selection, address: number, symbols: Symbols): number {
  if (!instruction) return resolveArgument(args[0], symbols) >>> 0;
  const fill = (word: number, operand: Operand, i: number): number =>
    withField(word, operand.field, fieldValue(operand, args[i], address, symbols));
  return instruction.operands.reduce(fill, instruction.match) >>> 0;
}
