import { type Position, reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import type { Isa } from '../spec/isa.js';
import { registerName } from '../spec/isa.js';
import { isMark, joinSigns, type Token } from './tokens.js';

/** A piece of a value, such as its high half, which may depend on the address of the instruction that holds it. */
export interface Part {
  of(value: number, pc: number): number;
  needsPc: boolean;
}

/** An operand as it was written. */
export interface Argument {
  kind: 'register' | 'number' | 'label';
  /** The register's number, the number, or what is added to the label. */
  value: number;
  label?: string;
  /** A label with nothing added, not even `+0`. MARS expands the two differently. */
  plain?: boolean;
  /** The piece of the label's address that is meant, if not all of it. */
  part?: Part;
  bracketed: boolean;
  at: Position;
}

export function withPart(argument: Argument, part: Part | undefined): Argument {
  if (!part) return argument;
  if (argument.kind === 'label' || part.needsPc) return { ...argument, kind: 'label', part };
  return { ...argument, value: part.of(argument.value, 0) };
}

export function registerNumbers(isa: Isa): Map<string, number> {
  const spellings = (names: string[], number: number): string[] => [
    registerName(isa, number),
    ...names.map((name) => isa.spec.registerPrefix.name + name.toLowerCase()),
  ];
  return new Map(isa.registerNames.flatMap((names, number) => spellings(names, number).map((name) => [name, number])));
}

/** `$L1` is a label, as compilers write them, but `$32` and `$t10` are mistakes. */
function registerOf({ kind, text, at }: Token, registers: Map<string, number>): number | undefined {
  if (kind !== 'word') return undefined;
  const number = registers.get(text.toLowerCase().replace(/^\$0(?=\d)/, '$'));
  if (number === undefined && /^\$([astvkf]?\d*)$/i.test(text)) {
    reject(at, `there is no register ${text}`, suggest(text, registers.keys()));
  }
  return number;
}

export function parseArguments(written: Token[], registers: Map<string, number>): Argument[] {
  const tokens = joinSigns(written, (token) => token.kind === 'word' && registerOf(token, registers) === undefined);
  const parsed: Argument[] = [];
  for (let i = 0; i < tokens.length; i++) {
    const bracketed = isMark(tokens[i], '(');
    if (bracketed && !isMark(tokens[i + 2], ')')) reject(tokens[i].at, 'this bracket is not closed', 'write 4($t0)');
    const token = tokens[bracketed ? i + 1 : i];
    const { at, text } = token;
    const register = registerOf(token, registers);
    if (register !== undefined) parsed.push({ kind: 'register', value: register, bracketed, at });
    else if (token.kind === 'number') parsed.push({ kind: 'number', value: token.value, bracketed, at });
    else if (token.kind !== 'word')
      reject(at, `"${text}" cannot be an operand`, 'write a register, an integer or a label');
    else if ((isMark(tokens[i + 1], '+') || isMark(tokens[i + 1], '-')) && tokens[i + 2]?.kind === 'number') {
      const value = tokens[i + 1].text === '-' ? -tokens[i + 2].value : tokens[i + 2].value;
      parsed.push({ kind: 'label', label: text, value, bracketed, at });
      i += 2;
    } else parsed.push({ kind: 'label', label: text, value: 0, plain: true, bracketed, at });
    if (bracketed) i += 2;
  }
  return parsed;
}
