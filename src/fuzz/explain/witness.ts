import { disassemble } from '../../asm/disassemble.js';
import { hexWord } from '../../asm/hex.js';
import type { Isa } from '../../isa/isa.js';
import type { Program } from '../../model/execution.js';
import type { Witness, Write } from '../../result/result.js';
import type { LoggedWrite } from '../compare.js';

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
