/** Reads one field's entry: its bits, and how it is written as an operand. */
import { reject } from '../../core/input/diagnostic.js';
import { asChoice, asInteger, asRecord, asText, type YamlNode } from '../../core/input/yaml.js';
import { fieldMask } from './encoding.js';
import type { Field } from './parts.js';
import type { Spec } from './spec.js';

const OPERAND_KINDS = ['register', 'index', 'signed', 'unsigned', 'relative', 'absolute'] as const;

/** Ranges such as `31 7 30:25`, the most significant first, above `zeros` implied zeros. */
function readPieces(node: YamlNode, zeros: number): NonNullable<Field['pieces']> {
  const { text, at } = asText(node, 'bits');
  let [to, used] = [zeros, 0];
  const pieces = text
    .trim()
    .split(/\s+/)
    .reverse()
    .map((range) => {
      const [, high, low = high] = /^(\d+)(?::(\d+))?$/.exec(range) ?? [];
      const piece = { low: Number(low), width: Number(high) - Number(low) + 1, to };
      if (!(piece.width >= 1 && Number(high) < 32))
        reject(at, `bits cannot be "${text}"`, 'write them like 25:21, or like 31:25 11:7 if they are split');
      if (used & fieldMask(piece)) reject(at, `the bits ${range} are named twice`, 'name each bit once');
      used |= fieldMask(piece);
      to += piece.width;
      return piece;
    });
  if (to > 32) reject(at, `with its zeros this field has ${to} bits`, 'keep it within 32');
  return pieces.reverse();
}

export function readField(spec: Spec, name: string, node: YamlNode): void {
  const entry = asRecord(node, `field ${name}`, ['bits'], ['kind', 'zeros', 'counts']);
  const zeros = entry.zeros ? asInteger(entry.zeros, 'zeros', 0, 31) : 0;
  const pieces = readPieces(entry.bits, zeros);
  const kind = entry.kind && asChoice(entry.kind, 'kind', OPERAND_KINDS);
  if (entry.counts && kind !== 'relative')
    reject(entry.counts.at, 'only a relative label counts from somewhere', 'add kind: relative');
  const field: Field = {
    name,
    low: pieces[pieces.length - 1].low,
    width: pieces[0].to + pieces[0].width,
    pieces: pieces.length > 1 || zeros > 0 ? pieces : undefined,
    fromItself:
      !!entry.counts &&
      asChoice(entry.counts, 'counts', ['words-from-next', 'bytes-from-itself']) !== 'words-from-next',
  };
  if (kind === 'register' && (field.width !== 5 || field.pieces))
    reject(entry.bits.at, 'a register number has 5 bits', 'write them like 25:21');
  spec.fields.set(name, field);
  if (kind) spec.operandKinds.set(name, kind);
}
