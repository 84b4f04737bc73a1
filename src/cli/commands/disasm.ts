import type { Command } from 'commander';
import { disassemble } from '../../isa/asm/disassemble.js';
import {
  loadTargeted,
  printOrWrite,
  printResult,
  type TargetFlags,
  withLayoutOption,
  withOutFile,
  withTarget,
} from '../program.js';

async function disasm(file: string, flags: TargetFlags & { out?: string }): Promise<void> {
  const { isa, program } = await loadTargeted(file, flags);
  const asm = disassemble(isa, program, { spellOut: true });
  if (flags.out !== undefined || !flags.json) printOrWrite(asm, file, flags.out);
  if (flags.json) printResult({}, { profile: isa.name, asm });
}

export function register(program: Command): void {
  const command = program.command('disasm').description('turn machine code into assembly');
  withTarget(command.argument('<file>', 'hex text or a v2.0 raw image'), 'disassemble for this design');
  withOutFile(withLayoutOption(command)).action(disasm);
}
