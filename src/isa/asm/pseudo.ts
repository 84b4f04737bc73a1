/** The pseudo-instructions of `specs/pseudo`, whose opening comment explains the notation. */
import { packagePath } from '../../core/input/files.js';
import { asEntries, asRecord, asText, formatVersion, readYaml, type YamlNode } from '../../core/input/yaml.js';
import type { Isa } from '../spec/isa.js';
import { type Argument, PARTS, type Part } from './operands.js';

export interface PseudoForm {
  /** Its operands, as the spec writes them. */
  syntax: string;
  slots: { name: string; bracketed: boolean }[];
  /** Each step is a mnemonic and its operands. */
  steps: string[][];
}

/** An instruction or pseudo-instruction with its operands. */
export interface Statement {
  name: string;
  args: Argument[];
}

const TEMPLATE = /^(\()?(?:([a-z]+)\()?(?:(\d+)-(?=[a-z]))?(\$?-?\w+)(?:\+(\d+))?\)?$/;
const tables = new Map<boolean, Map<string, PseudoForm[]>>();

function splitOperands(text: string): string[] {
  return text.match(/(?:high|low|upper|offset)\(.*?\)|\(.*?\)|[^\s,(]+/g) ?? [];
}

function readForms(sections: YamlNode[]): Map<string, PseudoForm[]> {
  const table = new Map<string, PseudoForm[]>();
  for (const { key, value } of sections.flatMap((section) => asEntries(section, 'forms'))) {
    const [names, ...operands] = splitOperands(key.text);
    const form: PseudoForm = {
      syntax: key.text.slice(names.length),
      slots: operands.map((text) => ({ name: text.replace(/[()]/g, ''), bracketed: text.startsWith('(') })),
      steps: asText(value, 'an expansion').text.split(';').map(splitOperands),
    };
    for (const name of names.split('|')) table.set(name, [...(table.get(name) ?? []), form]);
  }
  return table;
}

/** The forms of each mnemonic, in the order in which they are tried. Read on first use. */
export function pseudoForms({ delaySlot }: Isa): Map<string, PseudoForm[]> {
  let table = tables.get(delaySlot);
  if (!table) {
    const sections = ['forms', 'with-delay-slot', 'without-delay-slot'] as const;
    const spec = asRecord(readYaml(packagePath('specs', 'pseudo', 'mars.yaml')), 'the file', sections, ['format']);
    formatVersion(spec.format, 1);
    table = readForms([spec.forms, spec[delaySlot ? 'with-delay-slot' : 'without-delay-slot']]);
    tables.set(delaySlot, table);
  }
  return table;
}

/** Whether `argument` is a label whose address an immediate can hold, as in MARS's compact layouts. */
export function isNear(isa: Isa, argument: Argument): boolean {
  return argument.plain === true && isa.text.base < 0x8000 && isa.data.base < 0x8000;
}

function fitsSlot(isa: Isa, slot: string, argument: Argument): boolean {
  const { kind, value } = argument;
  if (slot === 'near') return isNear(isa, argument);
  if (slot === 'target') return kind === 'label';
  if (slot === 'address') return kind !== 'register';
  if (slot.startsWith('r')) return kind === 'register';
  const bits = Number(slot.slice(1));
  const least = slot.startsWith('u') ? 0 : -(2 ** (bits - 1));
  return kind === 'number' && value >= least && value < least + 2 ** bits;
}

export function fitsForm(isa: Isa, { slots }: PseudoForm, args: Argument[]): boolean {
  if (slots.length !== args.length) return false;
  return slots.every(({ name, bracketed }, i) => bracketed === args[i].bracketed && fitsSlot(isa, name, args[i]));
}

function fillIn(template: string, { slots }: PseudoForm, args: Argument[]): Argument {
  const [, bracket, part, minuend, name, addend = '0'] = TEMPLATE.exec(template) as RegExpExecArray;
  const bracketed = bracket !== undefined;
  const given = args[slots.findIndex((slot) => slot.name === name)];
  if (!given) {
    const kind = name.startsWith('$') ? 'register' : 'number';
    return { kind, value: Number(name.replace('$', '')), bracketed, at: args[0].at };
  }
  // The only subtraction is that of a rotation's other shift, which wraps round.
  const value = minuend ? (Number(minuend) - given.value) % Number(minuend) : (given.value + Number(addend)) | 0;
  if (part && given.kind === 'number') return { ...given, bracketed, value: PARTS[part as Part](value) };
  return { ...given, bracketed, value, part: part as Part | undefined };
}

/** The steps of a form that fits. They may be pseudo-instructions themselves. */
export function expandForm(form: PseudoForm, { name, args }: Statement): Statement[] {
  return form.steps.map(([step, ...templates]) => ({
    name: step === 'OP' ? name : step,
    args: templates.map((template) => fillIn(template, form, args)),
  }));
}
