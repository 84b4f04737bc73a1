/** Chooses the real instructions that a line stands for. */
import { type Position, reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import type { Instruction, Isa } from '../spec/isa.js';
import type { Operand } from '../spec/parts.js';
import type { Argument } from './operands.js';
import { expandForm, fitsForm, isNear, type PseudoForm, pseudoForms, type Statement } from './pseudo.js';

/** One word of machine code, but for the addresses of its labels. Without an instruction, it is its only argument. */
export interface Selection {
  instruction?: Instruction;
  args: Argument[];
}

export function rangeOf({ kind, field }: Operand): [least: number, most: number] {
  const size = 2 ** field.width;
  return kind === 'signed' || kind === 'relative' ? [-size / 2, size / 2 - 1] : [0, size - 1];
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
    return args[i].kind !== 'label' && operand.kind !== 'absolute' && (args[i].value < least || args[i].value > most);
  });
}

const EXAMPLES = { register: '$t1', index: '$12', signed: '-8', unsigned: '8', relative: 'label', absolute: 'label' };

function exampleOf({ name, operands }: Instruction): string {
  const parts = operands.map(({ kind, bracketed }, i) =>
    bracketed ? `(${EXAMPLES[kind]})` : `${i === 0 ? ' ' : ', '}${EXAMPLES[kind]}`,
  );
  return name + parts.join('');
}

function exampleOfForm(name: string, syntax: string): string {
  return (
    name +
    syntax
      .replace(/\br[dst]\b/g, '$t1')
      .replace(/\b[sui]\d+\b/g, '8')
      .replace(/target|near|address/g, 'label')
  );
}

function findInstruction(isa: Isa, name: string): Instruction | undefined {
  return isa.catalog.get(name) ?? [...isa.catalog.values()].find((entry) => entry.name.toLowerCase() === name);
}

function rejectStatement(isa: Isa, { name, args }: Statement, at: Position): never {
  const instruction = findInstruction(isa, name);
  const form = pseudoForms(isa).get(name)?.[0];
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
  const standsAlone = form && !form.steps.some(([step]) => step === 'OP');
  const example = instruction ? exampleOf(instruction) : standsAlone && exampleOfForm(name, form.syntax);
  if (example) reject(at, `${name} does not take these operands`, `write it like this: ${example}`);
  const names = [...isa.catalog.keys(), ...pseudoForms(isa).keys()].filter(
    (known) => known !== name && known[0] !== '_',
  );
  const hint = suggest(name, names);
  const remedy = 'to add an instruction, describe it in a spec file and name that with --profile';
  return reject(at, `${isa.name} has no instruction "${name}"`, hint.endsWith('?') ? `${hint} Or, ${remedy}` : remedy);
}

/** `name` is in lower case. The result may hold instructions that only the catalog of `isa` has. */
export function select(isa: Isa, statement: Statement, at: Position, enclosing: PseudoForm[] = []): Selection[] {
  const { name, args } = statement;
  if (name === '.word') return [{ args }];
  const instruction = findInstruction(isa, name);
  if (instruction && hasShape(isa, instruction, args) && firstOutOfRange(instruction, args) < 0) {
    return [{ instruction, args }];
  }
  const form = pseudoForms(isa)
    .get(name)
    ?.find((candidate) => !enclosing.includes(candidate) && fitsForm(isa, candidate, args));
  if (!form) rejectStatement(isa, statement, at);
  return expandForm(form, statement).flatMap((step) => select(isa, step, at, [...enclosing, form]));
}
