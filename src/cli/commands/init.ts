import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { LoadOptions } from '../../design/design.js';
import { gateFileText, WORKFLOW } from '../../gate/scaffold.js';
import { writeAtomically } from '../../input/files.js';
import { withDesignOptions } from '../options.js';
import { print } from '../output.js';

function writeNew(file: string, content: string): void {
  const isNew = !existsSync(file);
  if (isNew) writeAtomically(file, content);
  print(isNew ? `wrote ${file}` : `kept ${file}, which exists`);
}

async function init(names: string[], flags: LoadOptions): Promise<void> {
  writeNew('cpucheck.yaml', gateFileText(names.length > 0 ? names : ['.'], flags));
  writeNew(join('.github', 'workflows', 'cpucheck.yml'), WORKFLOW);
  print('Next: run "cpucheck gate". For the workflow, add cpucheck to the devDependencies of a package.json here.');
}

export function register(program: Command): void {
  const command = program
    .command('init')
    .description('write a gate file and a GitHub workflow, and draft an adapter for a design that needs one')
    .argument('[design...]', 'by default, this folder');
  withDesignOptions(command).action(init);
}
