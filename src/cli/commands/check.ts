import type { Command } from 'commander';
import { type CheckFlags, runChecks } from '../checking.js';
import { withBudget, withDesignOptions, withOutput } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('lint a design, replay the corpus, fuzz it and prove it')
    .argument('<design...>', 'a Verilog folder or file, a .circ file, a YAML design, or a bundled name');
  withOutput(withBudget(withDesignOptions(command)))
    .option('--corpus <dir...>', 'folders of programs to replay first', ['corpus'])
    .action((names: string[], flags: CheckFlags) => runChecks(names, flags));
}
