import { type Command, Option } from 'commander';
import { hexWord } from '../../isa/asm/hex.js';
import { romImage } from '../../isa/asm/program.js';
import { print } from '../output.js';
import {
  FORMATS,
  type FormatFlags,
  loadTargeted,
  printResult,
  type TargetFlags,
  withFormat,
  withTarget,
} from '../program.js';

interface Flags extends TargetFlags, FormatFlags {
  segment?: 'text' | 'handler' | 'data';
}

async function asm(file: string, flags: Flags): Promise<void> {
  const { isa, program } = await loadTargeted(file, flags);
  const { words, handler = [], data = [] } = program;
  if (flags.json) {
    const hex = (segment: ArrayLike<number>): string[] => Array.from(segment, hexWord);
    printResult({}, { profile: isa.name, words: hex(words), handler: hex(handler), data: hex(data) });
    return;
  }
  const chosen = flags.segment ? { text: words, handler, data }[flags.segment] : romImage(isa, program);
  print(FORMATS[flags.format](chosen).trimEnd());
}

export function register(program: Command): void {
  const command = program.command('asm').description('assemble a program to one hex word a line');
  const segment = new Option('--segment <segment>', 'print this alone, not the whole ROM');
  withFormat(withTarget(command.argument('<file>', "assembly in MARS's dialect"), 'assemble for this design'))
    .addOption(segment.choices(['text', 'handler', 'data']))
    .action(asm);
}
