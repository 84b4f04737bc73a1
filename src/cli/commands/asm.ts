import { type Command, Option } from 'commander';
import { hexWord } from '../../isa/asm/hex.js';
import { romImage } from '../../isa/asm/program.js';
import {
  FORMATS,
  type FormatFlags,
  loadTargeted,
  printOrWrite,
  printResult,
  type TargetFlags,
  withFormat,
  withLayoutOption,
  withOutFile,
  withTarget,
} from '../program.js';

interface Flags extends TargetFlags, FormatFlags {
  segment?: 'text' | 'handler' | 'data';
  out?: string;
}

async function asm(file: string, flags: Flags): Promise<void> {
  const { isa, program } = await loadTargeted(file, flags);
  const { words, handler = [], data = [] } = program;
  const chosen = flags.segment ? { text: words, handler, data }[flags.segment] : romImage(isa, program);
  if (flags.out !== undefined || !flags.json) printOrWrite(FORMATS[flags.format](chosen), file, flags.out);
  if (!flags.json) return;
  const hex = (segment: ArrayLike<number>): string[] => Array.from(segment, hexWord);
  printResult({}, { profile: isa.name, words: hex(words), handler: hex(handler), data: hex(data) });
}

export function register(program: Command): void {
  const command = program.command('asm').description('assemble a program to one hex word a line');
  const segment = new Option('--segment <segment>', 'print this alone, not the whole ROM');
  withTarget(command.argument('<file>', 'assembly, as MARS or GNU as takes it'), 'assemble for this design');
  withOutFile(withFormat(withLayoutOption(command)))
    .addOption(segment.choices(['text', 'handler', 'data']))
    .action(asm);
}
