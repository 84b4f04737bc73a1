import type { Command } from 'commander';
import { type CheckFlags, runChecks } from '../checking.js';
import { withBudget, withDesignOptions, withOutput, withVerbose } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('prove')
    .description("prove a design's instructions, controller and units, or refute them with a program")
    .argument('<design...>');
  withOutput(withBudget(withDesignOptions(withVerbose(command))))
    .option('--smtlib <dir>', 'also write each obligation to this folder, as SMT-LIB')
    .option('--could-be-x', 'also list the fixed control cells that could be x')
    .action((names: string[], flags: CheckFlags) => runChecks(names, { ...flags, stages: ['prove'] }));
}
