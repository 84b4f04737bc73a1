import { type Command, Option } from 'commander';
import { formatHex, formatRaw, hexWord } from '../../asm/hex.js';
import { romImage } from '../../asm/program.js';
import { print } from '../output.js';
import { loadTargeted, printResult, type TargetFlags, withTarget } from '../program.js';

const FORMATS = { hex: formatHex, raw: formatRaw };

interface Flags extends TargetFlags {
  format: keyof typeof FORMATS;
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
  withTarget(command.argument('<file>', "assembly in MARS's dialect"), 'assemble for this design')
    .addOption(
      new Option('--format <format>', 'raw is an image for Logisim').choices(Object.keys(FORMATS)).default('hex'),
    )
    .addOption(
      new Option('--segment <segment>', 'print this alone, not the whole ROM').choices(['text', 'handler', 'data']),
    )
    .action(asm);
}
