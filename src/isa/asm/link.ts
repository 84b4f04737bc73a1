/** Turns selected instructions into words, once every label has its address. */
import { reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import { withField } from '../spec/encoding.js';
import type { Operand } from '../spec/parts.js';
import { hexAddress } from './hex.js';
import { type Argument, PARTS } from './operands.js';
import { rangeOf, type Selection } from './select.js';

export type Symbols = Map<string, number>;

export function resolveArgument({ label, value, part, at }: Argument, symbols: Symbols): number {
  if (label === undefined) return value;
  const address = symbols.get(label) ?? reject(at, `there is no label "${label}"`, suggest(label, symbols.keys()));
  return part ? PARTS[part](address + value) : (address + value) | 0;
}

function fieldValue(operand: Operand, argument: Argument, address: number, symbols: Symbols): number {
  const value = resolveArgument(argument, symbols);
  const [least, most] = rangeOf(operand);
  const isTarget = operand.kind === 'absolute' || (operand.kind === 'relative' && argument.kind === 'label');
  if (!isTarget) {
    if (value >= least && value <= most) return value;
    reject(
      argument.at,
      `"${argument.label}" is at ${hexAddress(value)}, which this operand cannot hold`,
      `write ${argument.label}+0`,
    );
  }
  if (value % 4 !== 0) reject(argument.at, `the target ${hexAddress(value)} is not aligned`, 'jump to a multiple of 4');
  const origin = operand.kind === 'relative' ? address + 4 : (address + 4) & 0xf0000000;
  const words = (value - origin) >> 2;
  if (words >= least && words <= most) return words;
  return reject(argument.at, `the target ${hexAddress(value)} is out of reach`, 'move it nearer, or jump with jr');
}

export function link({ instruction, args }: Selection, address: number, symbols: Symbols): number {
  if (!instruction) return resolveArgument(args[0], symbols) >>> 0;
  const fill = (word: number, operand: Operand, i: number): number =>
    withField(word, operand.field, fieldValue(operand, args[i], address, symbols));
  return instruction.operands.reduce(fill, instruction.match) >>> 0;
}
