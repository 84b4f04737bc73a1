import { basename, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { writeAtomically } from '../../core/input/files.js';
import { conclude } from '../../core/result/result.js';
import { loadDesign } from '../../discover/load.js';
import { repairDesign } from '../../job/check.js';
import type { Repaired } from '../../job/repair.js';
import { orWarn, saveFindings, slug } from '../../report/save.js';
import { formatCommand } from '../../report/shell.js';
import { type CheckFlags, narratorFor } from '../checking.js';
import { withControl } from '../control.js';
import { withBudget, withCorpus, withDesignOptions, withOutput, withVerbose } from '../options.js';
import { EXIT, print } from '../output.js';
import { present } from '../present.js';

function closingWords(name: string, repaired: Repaired | undefined, file: string | undefined): string {
  if (!repaired) return `NOT REPAIRED ${name}: no small change was found with which it passes`;
  const passes = `REPAIRED ${name}: with the changes above it passes fresh programs, and no proof refutes it`;
  return file
    ? `${passes}\n  apply     ${formatCommand(['git', '-C', repaired.folder, 'apply', resolve(file)])}`
    : passes;
}

async function run(name: string, given: CheckFlags & { out: string }): Promise<void> {
  const flags = { ...given, corpus: given.corpus ?? ['corpus'] };
  const { design, narrator, checking, aborted } = await withControl(async (control) => {
    control.progress(`reading ${name}`);
    const design = await loadDesign(name, flags);
    const narrator = narratorFor([name], flags, control);
    const checking = await repairDesign(design, { ...flags, ...control, watcher: narrator?.watch(design) });
    return { design, narrator, checking, aborted: control.signal.aborted };
  });
  const { repaired, ...outcome } = saveFindings(checking, [design], flags);
  const { patch } = repaired ?? {};
  const path = join(flags.out, `${slug(basename(resolve(name)).replace(/\.\w+$/, ''))}.patch`);
  const problems = patch ? orWarn(() => writeAtomically(path, patch)) : [];
  const patchFile = patch && problems.length === 0 ? path : undefined;
  const result = conclude({ ...outcome, warnings: [...outcome.warnings, ...problems] }, aborted);
  const json = { ...result, repaired: repaired !== undefined, patch, patchFile };
  present(json, [design], { ...flags, narrator });
  if (result.verdict !== 'fail') return;
  if (!flags.json) print(`\n${closingWords(name, repaired, patchFile)}`);
  process.exitCode = repaired ? EXIT.pass : EXIT.fail;
}

export function register(program: Command): void {
  const command = program
    .command('repair')
    .description(
      "search for small edits with which a design passes, and save them as a patch; the design's files stay as they are",
    )
    .argument('<design>');
  withOutput(withCorpus(withBudget(withDesignOptions(withVerbose(command))))).action(run);
}
