/** Chooses the real instructions that a line stands for. */
import { type Position, reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import type { Instruction, Isa } from '../spec/isa.js';
import { registerName } from '../spec/isa.js';
import type { Operand } from '../spec/parts.js';
import type { Argument } from './operands.js';
import { expandForm, fitsForm, isNear, type Statement } from './pseudo.js';
import type { PseudoForm } from './pseudo-file.js';
import { pseudoFile } from './pseudo-file.js';

const MAX_STEPS = 256;

/** One word of machine code, but for the addresses of its labels. Without an instruction, it is its only argument. */
export interface Selection {
  instruction?: Instruction;
  args: Argument[];
}

export function rangeOf({ kind, field }: Operand): [least: number, most: number] {
  const size = 2 ** field.width;
  return kind === 'signed' || kind === 'relative' ? [-size / 2, size / 2 - 1] : [0, size - 1];
}

/** A number written for such a label is an address. For any other it is what the field holds. */
export function takesAddress({ kind, field }: Operand): boolean {
  return kind === 'absolute' || field.fromItself === true;
}

function hasKind(isa: Isa, { kind, bracketed }: Operand, argument: Argument): boolean {
  if (bracketed !== argument.bracketed) return false;
  if (argument.kind === 'register') return kind === 'register' || kind === 'index';
  if (argument.kind === 'number') return kind !== 'register';
  if (kind === 'relative' || kind === 'absolute') return true;
  return (kind === 'signed' || kind === 'unsigned') && (argument.part !== undefined || isNear(isa, argument));
}

function hasShape(isa: Isa, { operands }: Instruction, args: Argument[]): boolean {
  return operands.length === args.length && operands.every((operand, i) => hasKind(isa, operand, args[i]));
}

/** The index of the first number that its field cannot hold, or -1. Targets are checked once they are placed. */
function firstOutOfRange({ operands }: Instruction, args: Argument[]): number {
  return operands.findIndex((operand, i) => {
    const [least, most] = rangeOf(operand);
    return args[i].kind !== 'label' && !takesAddress(operand) && (args[i].value < least || args[i].value > most);
  });
}

function someRegister(isa: Isa): string {
  const [name] = isa.registerNames[9];
  return name ? isa.spec.registerPrefix.name + name : registerName(isa, 9);
}

function exampleOf(isa: Isa, { name, operands }: Instruction): string {
  const [register, index] = [someRegister(isa), registerName(isa, 12)];
  const examples = { register, index, signed: '-8', unsigned: '8', relative: 'label', absolute: 'label' };
  const parts = operands.map(({ kind, bracketed }, i) =>
    bracketed ? `(${examples[kind]})` : `${i === 0 ? ' ' : ', '}${examples[kind]}`,
  );
  return name + parts.join('');
}

function exampleOfForm(isa: Isa, { syntax }: PseudoForm): string {
  return syntax.replace(/\w+/g, (slot) =>
    slot[0] === 'r' ? someRegister(isa) : /\d|number/.test(slot) ? '8' : 'label',
  );
}

function findInstruction(isa: Isa, name: string): Instruction | undefined {
  return isa.catalog.get(name) ?? [...isa.catalog.values()].find((entry) => entry.name.toLowerCase() === name);
}

function rejectStatement(isa: Isa, { name, args }: Statement, at: Position): never {
  const instruction = findInstruction(isa, name);
  const form = pseudoFile(isa).forms.get(name)?.[0];
  if (instruction && hasShape(isa, instruction, args)) {
    const index = firstOutOfRange(instruction, args);
    const [least, most] = rangeOf(instruction.operands[index]);
    reject(
      args[index].at,
      `${args[index].value} is out of range for ${name}`,
      `write a number from ${least} to ${most}`,
    );
  }
  // The forms of `mul` and its like only lead back to a real instruction, which a spec may not have.
  const standsAlone = form && !form.steps.some((step) => step.name === 'OP');
  const example = instruction ? exampleOf(isa, instruction) : standsAlone && name + exampleOfForm(isa, form);
  if (example) reject(at, `${name} does not take these operands`, `write it like this: ${example}`);
  const names = [...isa.catalog.keys(), ...pseudoFile(isa).forms.keys()].filter(
    (known) => known !== name && known[0] !== '_',
  );
  const hint = suggest(name, names);
  const remedy = 'to add an instruction, describe it in a spec file and name that with --profile';
  return reject(at, `${isa.name} has no instruction "${name}"`, hint.endsWith('?') ? `${hint} Or, ${remedy}` : remedy);
}

/** `name` is in lower case. The result may hold instructions that only the catalog of `isa` has. */
export function select(
  isa: Isa,
  statement: Statement,
  at: Position,
  enclosing: PseudoForm[] = [],
  budget = { steps: MAX_STEPS },
): Selection[] {
  const { name, args } = statement;
  if (--budget.steps < 0) reject(at, `this expands in more than ${MAX_STEPS} steps`, 'check the pseudo-instructions');
  if (name === '.word' && args.length === 1) return [{ args }];
  const instruction = findInstruction(isa, name);
  if (instruction && hasShape(isa, instruction, args) && firstOutOfRange(instruction, args) < 0) {
    return [{ instruction, args }];
  }
  const form = pseudoFile(isa)
    .forms.get(name)
    ?.find((candidate) => !enclosing.includes(candidate) && fitsForm(isa, candidate, args));
  if (!form) rejectStatement(isa, statement, at);
  return expandForm(form, statement, at).flatMap((step) => select(isa, step, at, [...enclosing, form], budget));
}
