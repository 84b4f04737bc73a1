import type { Command } from 'commander';
import type { Budget } from '../../core/result/budget.js';
import { loadDesign } from '../../discover/load.js';
import type { Design, LoadOptions } from '../../isa/design/design.js';
import { saveFindings } from '../../report/save.js';
import { withControl } from '../control.js';
import { type OutputFlags, withBudget, withDesignOptions, withOutput } from '../options.js';
import { present } from '../present.js';

async function run(names: string[], flags: Budget & LoadOptions & OutputFlags): Promise<void> {
  const [{ diffDesigns }, { comparisonHtml, comparisonText }] = await Promise.all([
    import('../../analysis/diff/diff.js'),
    import('../../report/diff.js'),
  ]);
  const designs: Design[] = [];
  const result = await withControl(async (control) => {
    for (const name of names) {
      control.progress(`reading ${name}`);
      designs.push(await loadDesign(name, flags));
    }
    return saveFindings(await diffDesigns(designs, { ...flags, ...control }), designs, flags);
  });
  const { comparisons } = result;
  present(result, designs, flags, comparisonText(designs, comparisons), comparisonHtml(designs, comparisons));
}

export function register(program: Command): void {
  const command = program
    .command('diff')
    .description('find where designs diverge, on the instructions that they have in common')
    .argument('<design>')
    .argument('<other...>');
  withOutput(withBudget(withDesignOptions(command))).action((first: string, others: string[], flags) =>
    run([first, ...others], flags),
  );
}
