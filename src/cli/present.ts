import { join } from 'node:path';
import { InputError } from '../core/input/diagnostic.js';
import { writeAtomically } from '../core/input/files.js';
import type { Result } from '../core/result/result.js';
import type { Loaded } from '../isa/design/design.js';
import { renderReport } from '../report/html/report.js';
import type { Content } from '../report/markup.js';
import { orWarn } from '../report/save.js';
import { Narrator } from '../report/terminal.js';
import type { OutputFlags } from './options.js';
import { EXIT, print, printDiagnostics, printJson } from './output.js';

/** Prints a result, writes its page under `out` and sets the exit status. `preface` opens the text, and `lead` the page. */
export function present(
  result: Result,
  designs: readonly Loaded[],
  { json, out, verbose, narrator }: OutputFlags & { narrator?: Narrator },
  preface = '',
  lead?: Content,
): void {
  const page = out === undefined ? undefined : join(out, 'report.html');
  const problems = page ? orWarn(() => writeAtomically(page, renderReport(result, designs, lead))) : [];
  // A finding is on the screen even if it cannot be saved. Any other run has nothing to show but its output.
  if (problems.length > 0 && result.verdict !== 'fail')
    throw new InputError(problems.map((problem) => ({ ...problem, severity: 'error' })));
  const names = designs.map(({ name }) => name);
  if (json) printJson(result);
  else
    print(preface + (narrator ?? new Narrator(names, verbose)).rest(result, problems.length === 0 ? page : undefined));
  printDiagnostics(problems.filter(({ message }) => !result.warnings.some((warning) => warning.message === message)));
  process.exitCode = EXIT[result.verdict];
}
