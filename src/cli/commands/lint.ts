import type { Command } from 'commander';
import { type CheckFlags, runChecks } from '../checking.js';
import { withDesignOptions, withJson } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('lint')
    .description('read a design, and report its errors and warnings')
    .argument('<design...>');
  withJson(withDesignOptions(command)).action((names: string[], flags: CheckFlags) =>
    runChecks(names, { ...flags, stages: [] }),
  );
}
