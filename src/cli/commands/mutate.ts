import type { Command } from 'commander';
import { Discoveries } from '../../analysis/fuzz/discoveries.js';
import { fuzz } from '../../analysis/fuzz/fuzz.js';
import { type MutateOptions, mutate } from '../../analysis/mutate/mutate.js';
import { readPrograms } from '../../analysis/mutate/programs.js';
import { scoreOf } from '../../analysis/mutate/score.js';
import { type Control, conclude, mergeOutcomes, type Outcome } from '../../core/result/result.js';
import { loadDesign } from '../../discover/load.js';
import { fuzzerFor } from '../../discover/rig.js';
import { requireModel } from '../../engine/choose.js';
import { outcomeOfLoading } from '../../isa/design/checked.js';
import type { Design, LoadOptions } from '../../isa/design/design.js';
import { renderMutation } from '../../report/mutation.js';
import { saveFindings } from '../../report/save.js';
import { withControl } from '../control.js';
import { type OutputFlags, wholeNumber, withBudget, withDesignOptions, withOutput } from '../options.js';
import { EXIT, print, printDiagnostics, printJson } from '../output.js';
import { present } from '../present.js';

type Flags = MutateOptions & LoadOptions & OutputFlags & { programs?: string };

/** A fault of the design itself would kill every mutant. */
async function checkOriginal(
  design: Design,
  { seed, runs, workers, tests = [] }: Flags,
  control: Control,
): Promise<Outcome> {
  const found = new Discoveries(fuzzerFor(design));
  for (const test of tests) found.examine(test);
  const { stats } = await fuzz(design, { seed, runs, workers, ...control }, found);
  return mergeOutcomes([outcomeOfLoading(design), { findings: found.findings, stats }]);
}

async function run(name: string, flags: Flags, control: Required<Control>): Promise<void> {
  const design = await loadDesign(name, flags);
  requireModel(design);
  const { entries, warnings = [] } = flags.programs === undefined ? {} : readPrograms(design, flags.programs);
  const options = { ...flags, tests: entries?.map(({ test }) => test) };
  const original = await checkOriginal(design, options, control);
  const mutated = original.findings.length === 0 ? await mutate(design, { ...options, ...control }) : undefined;
  control.progress('');
  if (!mutated || mutated.findings.length > 0) {
    const notes = ['Mutation needs a design that passes, so mend these findings first.'];
    const outcome = mergeOutcomes([original, { findings: mutated?.findings, notes }]);
    return present(conclude(saveFindings(outcome, [design], flags)), [design], flags);
  }
  const score = scoreOf(mutated.verdicts);
  const result = conclude({ ...original, warnings }, control.signal.aborted || score.mutants === 0);
  const verdict = score.disputed > 0 ? 'fail' : result.verdict;
  if (flags.json) printJson({ ...result, verdict, score, population: mutated.population, mutants: mutated.verdicts });
  else {
    printDiagnostics(warnings);
    print(renderMutation(design.name, mutated, result.checked));
  }
  process.exitCode = EXIT[verdict];
}

export function register(program: Command): void {
  const command = program
    .command('mutate')
    .description('plant bugs in a correct design, and count how many the checks or your own programs catch')
    .argument('<design>')
    .option('--programs <dir>', 'score the programs in this folder, and show a program for each mutant that they miss')
    .option('--sample <n>', 'how many mutants to try (default: 100, or 18 of a YAML pipeline)', wholeNumber(1));
  withOutput(withBudget(withDesignOptions(command))).action((name: string, flags: Flags) =>
    withControl((control) => run(name, flags, control)),
  );
}
