import type { Command } from 'commander';
import type { LoadOptions } from '../../isa/design/design.js';
import { withControl } from '../control.js';
import { minimizeDesign } from '../minimizing.js';
import { type OutputFlags, withJson, withProfile } from '../options.js';
import { EXIT, print, printJson } from '../output.js';

interface Flags extends LoadOptions, OutputFlags {
  verilog?: boolean;
  freeUndefined?: boolean;
}

async function run(name: string, flags: Flags): Promise<void> {
  const { text, ...result } = await withControl((control) => minimizeDesign(name, { ...flags, ...control }));
  if (flags.json) printJson(result);
  else print(text);
  process.exitCode = EXIT[result.verdict];
}

export function register(program: Command): void {
  const command = program
    .command('minimize')
    .description("print a YAML design's control signals as minimal sums of products")
    .argument('<design>')
    .option('--verilog', 'print assign statements')
    .option('--free-undefined', 'let undefined opcodes do anything, for shorter equations');
  withJson(withProfile(command)).action(run);
}
