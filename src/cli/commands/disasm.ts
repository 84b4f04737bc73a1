import type { Command } from 'commander';
import { disassemble } from '../../isa/asm/disassemble.js';
import { print } from '../output.js';
import { loadTargeted, printResult, type TargetFlags, withTarget } from '../program.js';

async function disasm(file: string, flags: TargetFlags): Promise<void> {
  const { isa, program } = await loadTargeted(file, flags);
  const asm = disassemble(isa, program, { spellOut: true });
  if (flags.json) printResult({}, { profile: isa.name, asm });
  else print(asm.trimEnd());
}

export function register(program: Command): void {
  const command = program.command('disasm').description('turn machine code into assembly');
  withTarget(command.argument('<file>', 'hex text or a v2.0 raw image'), 'disassemble for this design').action(disasm);
}
