import type { Command } from 'commander';
import { FULL_CHECK } from '../../job/check.js';
import { type CheckFlags, runChecks } from '../checking.js';
import { withBudget, withCorpus, withDesignOptions, withOutput, withVerbose } from '../options.js';

async function check(names: string[], { watch, ...given }: CheckFlags & { watch?: boolean }): Promise<void> {
  const flags = { ...given, ...FULL_CHECK, corpus: given.corpus ?? ['corpus'] };
  await (watch ? (await import('../watch.js')).watchChecks : runChecks)(names, flags);
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('lint a design, replay the corpus, fuzz it and prove it')
    .argument('<design...>', 'a Verilog folder or file, a .circ file, a YAML design, or a bundled name');
  withOutput(withCorpus(withBudget(withDesignOptions(withVerbose(command)))))
    .option('--watch', 'check again whenever a file of the design is saved')
    .action(check);
}
