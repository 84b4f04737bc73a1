import type { Program, Stimulus, TestCase } from '../core/model/execution.js';
import type { Witness, Write } from '../core/result/finding.js';
import { disassemble } from '../isa/asm/disassemble.js';
import { hexWord } from '../isa/asm/hex.js';
import type { Isa } from '../isa/spec/isa.js';
import type { LoggedWrite } from './compare.js';

export function witnessOf(isa: Isa, program: Program): Witness {
  const { words, handler } = program;
  return {
    asm: disassemble(isa, program),
    words: Array.from(words, (word) => hexWord(word)),
    handler: handler && Array.from(handler, (word) => hexWord(word)),
  };
}

export function targetName({ stream, target }: LoggedWrite): string {
  return stream === 'registers' ? `$${target}` : `*${hexWord(target)}`;
}

export function writeOf(write: LoggedWrite | undefined): Write | undefined {
  if (!write) return undefined;
  const pc = write.pc === undefined ? undefined : hexWord(write.pc);
  return { pc, target: targetName(write), value: hexWord(write.value) };
}

export function testOf({ words, handler }: Witness, stimulus: Stimulus = {}): TestCase {
  const numbers = (hex: string[]): number[] => hex.map((word) => Number.parseInt(word, 16));
  return { program: { words: numbers(words), handler: handler && numbers(handler) }, stimulus };
}
