import type { Command } from 'commander';
import { type CheckFlags, runChecks } from '../checking.js';
import { withBudget, withDesignOptions, withOutput, withVerbose } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('fuzz')
    .description('run random programs on a design, and shrink those that it gets wrong')
    .argument('<design...>');
  withOutput(withBudget(withDesignOptions(withVerbose(command)))).action((names: string[], flags: CheckFlags) =>
    runChecks(names, { ...flags, stages: ['fuzz'] }),
  );
}
