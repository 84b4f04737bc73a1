import type { Command } from 'commander';
import { exists } from '../../core/input/access.js';
import { InputError } from '../../core/input/diagnostic.js';
import { writeAtomically } from '../../core/input/files.js';
import { adapterPlaces } from '../../frontend/adapter/adapter.js';
import { locateDesign } from '../../frontend/locate.js';
import type { LoadOptions } from '../../isa/design/design.js';
import { gateFileText } from '../../job/gate/scaffold.js';
import { installCommand, workflowPlace, workflowText } from '../../job/workflow.js';
import { withDesignOptions } from '../options.js';
import { print, printDiagnostics } from '../output.js';

function writeNew(file: string, content: string): void {
  const isNew = !exists(file);
  if (isNew) writeAtomically(file, content);
  print(isNew ? `wrote ${file}` : `kept ${file}, which exists`);
}

/** A design that does not load yet still gets its gate file. */
async function writeAdapter(name: string, flags: LoadOptions): Promise<void> {
  try {
    const { origin, path } = locateDesign(name);
    if (origin === 'yaml' || flags.adapter) return;
    const draft = await (await import('../../discover/draft.js')).draftAdapter(path, flags);
    if (draft) writeNew(adapterPlaces(path)[0], draft);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printDiagnostics(error.diagnostics.map((diagnostic) => ({ ...diagnostic, severity: 'warning' })));
  }
}

async function init(names: string[], flags: LoadOptions): Promise<void> {
  const designs = names.length > 0 ? names : ['.'];
  for (const name of designs) await writeAdapter(name, flags);
  writeNew('cpucheck.yaml', gateFileText(designs, flags));
  const install = installCommand();
  const { file, folder } = workflowPlace();
  writeNew(file, workflowText(install, folder));
  print('Next: run "cpucheck gate".');
  if (!install)
    print('The workflow needs a package.json here: run "npm install --save-dev URL", with the git URL of cpucheck.');
}

export function register(program: Command): void {
  const command = program
    .command('init')
    .description('write a gate file and a GitHub workflow, and draft an adapter for a design that needs one')
    .argument('[design...]', 'by default, this folder');
  withDesignOptions(command).action(init);
}
