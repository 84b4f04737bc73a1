/** Reads one instruction's entry: its syntax, encoding, meaning and timing. */
import { bits } from '../../core/expression/value.js';
import { type Position, reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import {
  asBoolean,
  asEntries,
  asInteger,
  asRecord,
  asText,
  type YamlEntry,
  type YamlNode,
} from '../../core/input/yaml.js';
import { fieldMask, withField } from './encoding.js';
import type { Field, Operand } from './parts.js';
import type { Definition, Spec } from './spec.js';
import { parseStatements } from './statements.js';

export function fieldNamed(spec: Spec, name: string, at: Position): Field {
  return spec.fields.get(name) ?? reject(at, `no field "${name}"`, suggest(name, spec.fields.keys()));
}

function readOperands(spec: Spec, node: YamlNode | undefined): Operand[] {
  if (!node) return [];
  const syntax = asText(node, 'syntax');
  return [...syntax.text.matchAll(/\(\s*(\w+)\s*\)|\w+|[^\s,]/g)].map(({ 0: written, 1: inner, index }, position) => {
    const name = inner ?? written;
    const at = syntax.locate(index);
    const kind = spec.operandKinds.get(name);
    if (!kind) reject(at, `"${name}" is not an operand`, suggest(name, spec.operandKinds.keys()));
    if (inner && position === 0) reject(at, 'a bracketed operand cannot come first', `write offset(${name})`);
    return { field: fieldNamed(spec, name, at), kind, bracketed: inner !== undefined };
  });
}

function readBits(node: YamlNode, { name, width }: Field): number {
  const { text, at } = asText(node, name);
  if (/^0x/i.test(text)) return asInteger(node, name, 0, 2 ** width - 1);
  const digits = text.replace(/^(\d+'b|0b)|[_ ]/gi, '');
  if (/^[01]+$/.test(digits) && digits.length === width) return Number.parseInt(digits, 2);
  return reject(at, `${name} has ${bits(width)}, so it cannot be "${text}"`, `write ${width} binary digits`);
}

function readTiming(node: YamlNode | undefined, operands: Operand[]): Definition['timing'] {
  const { tuse, tnew, busy, waits } = node ? asRecord(node, 'timing', [], ['tuse', 'tnew', 'busy', 'waits']) : {};
  const registers = operands.filter(({ kind }) => kind === 'register').map(({ field }) => field.name);
  const uses = asEntries(tuse, 'tuse').map(({ key, value }) => {
    if (!registers.includes(key.text))
      reject(key.at, `no register operand "${key.text}"`, suggest(key.text, registers));
    return [key.text, asInteger(value, 'tuse', 0, 3)] as const;
  });
  return {
    tuse: new Map(uses),
    tnew: tnew && asInteger(tnew, 'tnew', 0, 3),
    busy: busy && asInteger(busy, 'busy', 0, 100),
    waits: waits && asBoolean(waits, 'waits'),
  };
}

export function readInstruction(spec: Spec, { key, value }: YamlEntry): Definition {
  const name = key.text.toLowerCase();
  if (!/^[a-z][\w.]*$/.test(name)) reject(key.at, `"${key.text}" cannot be a mnemonic`, 'use letters and digits');
  const entry = asRecord(value, `instruction ${name}`, ['match', 'do'], ['syntax', 'timing', 'specialCaseOf']);
  let used = 0;
  const claim = (field: Field, at: Position): void => {
    const remedy = 'give each bit to one field, under either syntax or match';
    if (used & fieldMask(field)) reject(at, `${name} uses the bits of ${field.name} twice`, remedy);
    used |= fieldMask(field);
  };
  let match = 0;
  for (const fixed of asEntries(entry.match, 'match')) {
    const field = fieldNamed(spec, fixed.key.text, fixed.key.at);
    claim(field, fixed.key.at);
    match = withField(match, field, readBits(fixed.value, field));
  }
  const opcodeMask = used >>> 0;
  if (opcodeMask === 0) reject(entry.match.at, `${name} has no opcode`, 'write it like match: { op: 000100 }');
  const operands = readOperands(spec, entry.syntax);
  for (const { field } of operands) claim(field, (entry.syntax as YamlNode).at);
  return {
    name,
    at: key.at,
    operands,
    mask: (~used | opcodeMask) >>> 0,
    match,
    opcodeMask,
    specialCaseOf: entry.specialCaseOf && asText(entry.specialCaseOf, 'specialCaseOf').text.toLowerCase(),
    body: parseStatements(asText(entry.do, 'do')),
    timing: readTiming(entry.timing, operands),
  };
}

/** The names in a list, or in text with spaces or commas between them. */
export function readNames(nodes: YamlNode[], what: string): { name: string; at: Position }[] {
  return nodes.flatMap((node) => {
    const { text, locate } = asText(node, what);
    return [...text.matchAll(/[^\s,]+/g)].map((found) => ({ name: found[0], at: locate(found.index) }));
  });
}
