/** Reads the file that a spec names under `pseudo`: its assembler's notation, and its pseudo-instructions. */
import { elaborate } from '../../core/expression/elaborate.js';
import { parseExpression } from '../../core/expression/parser.js';
import { type Position, reject } from '../../core/input/diagnostic.js';
import { packagePath } from '../../core/input/files.js';
import { suggest } from '../../core/input/suggest.js';
import * as yaml from '../../core/input/yaml.js';
import { variable } from '../../core/model/build.js';
import { evaluator, variablesOf } from '../../core/model/walk.js';
import type { Isa } from '../spec/isa.js';
import type { Spec } from '../spec/spec.js';
import type { Part } from './operands.js';

/** An operand of a step: one of the form's, by its index, or else a register or number of its own. */
export interface Template {
  slot: number;
  kind: 'register' | 'number';
  /** That register or number, or what is added to the form's operand. */
  value: number;
  /** What the operand is subtracted from, modulo itself, as for the other shift of a rotation. */
  minuend?: number;
  part?: Part;
  bracketed: boolean;
}

export interface PseudoForm {
  /** Its operands, as the file writes them. */
  syntax: string;
  slots: { name: string; bracketed: boolean }[];
  steps: { name: string; operands: Template[] }[];
}

export interface PseudoFile {
  notation: 'mars' | 'gnu';
  parts: Map<string, Part>;
  /** The forms of each mnemonic, in the order in which they are tried. */
  forms: Map<string, PseudoForm[]>;
}

const SLOT = /^(r\w*|number|target|near|address|[suia]([1-9]|[12]\d|3[0-2]))$/;
const TEMPLATE = /^(\()?(?:([a-z]+)\()?(?:(\d+)-(?=[a-z]))?(\$?-?\w+)(?:\+(\d+))?\)?$/;
const INPUTS = ['value', 'PC'];

function readPart({ key, value }: yaml.YamlEntry): [string, Part] {
  const term = elaborate(parseExpression(yaml.asText(value, key.text)), {
    value: (name) => (INPUTS.includes(name) ? variable(name, 32) : undefined),
    names: () => INPUTS,
  });
  if (term.width > 32) reject(value.at, `${key.text} has ${term.width} bits`, 'keep it within 32');
  const of = (whole: number, pc: number): number =>
    Number(evaluator({ variable: (name) => BigInt((name === 'PC' ? pc : whole) >>> 0), read: () => 0n })(term)) | 0;
  return [key.text, { of, needsPc: variablesOf([term]).some(({ name }) => name === 'PC') }];
}

function readTemplate(text: string, names: string[], parts: Map<string, Part>, at: Position): Template {
  const [, bracket, part, minuend, name = '', addend = '0'] = TEMPLATE.exec(text) ?? [];
  const slot = names.indexOf(name);
  const [, prefix, digits] = /^([a-z$]*)(-?\d+)$/.exec(name) ?? [];
  if (slot < 0 && (!digits || (prefix && Number(digits) >>> 5 !== 0)))
    reject(at, `"${text}" is no operand of this form, register or number`, suggest(name, names));
  return {
    slot,
    kind: prefix ? 'register' : 'number',
    value: Number(slot < 0 ? digits : addend),
    minuend: minuend ? Number(minuend) : undefined,
    part: parts.get(part),
    bracketed: bracket !== undefined,
  };
}

function readForm({ key, value }: yaml.YamlEntry, parts: Map<string, Part>): [string[], PseudoForm] {
  const split = (text: string): string[] =>
    [...text.matchAll(/([^\s,(]*)(\([^()]*\)?)?/g)].flatMap(([whole, before, brackets]) =>
      (parts.has(before) ? [whole] : [before, brackets]).filter(Boolean),
    );
  const [mnemonics = '', ...operands] = split(key.text);
  const slots = operands.map((text) => ({ name: text.replace(/[()]/g, ''), bracketed: text.startsWith('(') }));
  const names = slots.map(({ name }) => name);
  const odd = names.find((name) => !SLOT.test(name));
  if (odd !== undefined)
    reject(key.at, `"${odd}" is no kind of operand`, 'write one like rd, s12, u5, target or address');
  const steps = yaml
    .asText(value, 'an expansion')
    .text.split(';')
    .map((text) => {
      const [name = reject(value.at, 'this has an empty step', 'put one ; between two steps'), ...rest] = split(text);
      return { name, operands: rest.map((each) => readTemplate(each, names, parts, value.at)) };
    });
  return [mnemonics.split('|'), { syntax: key.text.slice(mnemonics.length), slots, steps }];
}

function readPseudoFile({ pseudo, delaySlot }: Spec): PseudoFile {
  const keys = ['format', 'notation', 'parts', 'forms', 'with-delay-slot', 'without-delay-slot'] as const;
  const file = yaml.asRecord(yaml.readYaml(pseudo), 'a file of pseudo-instructions', [], keys);
  yaml.formatVersion(file.format, 1);
  const parts = new Map(yaml.asEntries(file.parts, 'parts').map(readPart));
  const forms = new Map<string, PseudoForm[]>();
  const sections = [file.forms, file[delaySlot ? 'with-delay-slot' : 'without-delay-slot']];
  for (const entry of sections.flatMap((section) => yaml.asEntries(section, 'forms'))) {
    const [mnemonics, form] = readForm(entry, parts);
    for (const name of mnemonics) forms.set(name, [...(forms.get(name) ?? []), form]);
  }
  return { notation: file.notation ? yaml.asChoice(file.notation, 'notation', ['mars', 'gnu']) : 'gnu', parts, forms };
}

/** Only bundled files are remembered by name, since a user's may change while `check --watch` runs. */
const bundled = new Map<string, PseudoFile>();
const bySpec = new WeakMap<Spec, PseudoFile>();

/** Read on first use. */
export function pseudoFile({ spec }: Isa): PseudoFile {
  const key = `${spec.delaySlot} ${spec.pseudo}`;
  const file = bySpec.get(spec) ?? bundled.get(key) ?? readPseudoFile(spec);
  bySpec.set(spec, file);
  if (spec.pseudo.startsWith(packagePath('specs'))) bundled.set(key, file);
  return file;
}
