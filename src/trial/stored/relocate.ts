/** Labels move with a program. The addresses that it loads as constants, to jump through a register, move here. */
import { decode, fieldOf, withField } from '../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../isa/spec/isa.js';

function registersRead({ timing }: Instruction, word: number): number[] {
  return timing.reads.flatMap(({ field }) => (field ? fieldOf(word, field) : []));
}

function jumpRegisters(isa: Isa, word: number): number[] {
  const instruction = decode(isa, word);
  const hasLabel = instruction?.operands.some(({ kind }) => kind === 'relative' || kind === 'absolute');
  return instruction?.effects.jump && !hasLabel ? registersRead(instruction, word) : [];
}

/**
 * Moves each constant that is an address within the program from the reset address `from` to that of `isa`. A wrong
 * guess does no harm: the result is another program, and is only compared if the golden model finds it defined.
 */
export function relocateConstants(isa: Isa, words: number[], from: number): number[] {
  const carriers = new Set(words.flatMap((word) => jumpRegisters(isa, word)));
  if (carriers.size === 0) return words;
  return words.map((word) => {
    const instruction = decode(isa, word);
    if (!instruction || instruction.effects.load || instruction.operands.length !== 3) return word;
    const [destination, , { field, kind }] = instruction.operands;
    const loadsConstant =
      (kind === 'signed' || kind === 'unsigned') &&
      field.width === 16 &&
      registersRead(instruction, word).join() === '0';
    const offset = fieldOf(word, field) - from;
    if (!loadsConstant || offset < 0 || offset > 4 * words.length || offset % 4 !== 0) return word;
    // Near address 0, small numbers look like addresses too.
    if (from === 0 && !carriers.has(fieldOf(word, destination.field))) return word;
    return withField(word, field, isa.text.base + offset);
  });
}
