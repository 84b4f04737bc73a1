import type { Design, LoadOptions } from '../design/design.js';
import { InputError } from '../input/diagnostic.js';
import { saveFinding } from '../report/save.js';
import { renderResult } from '../report/terminal.js';
import type { Outcome, Result } from '../result/result.js';
import type { OutputFlags } from './options.js';
import { EXIT, print, printJson } from './output.js';

/** Saves each finding with the design that it names. A folder that cannot be written costs a warning, not the result. */
export function saveFindings(outcome: Outcome, designs: Design[], flags: LoadOptions & OutputFlags): Outcome {
  const { out } = flags;
  if (out === undefined) return outcome;
  try {
    const owner = (name: string | undefined): Design => designs.find((design) => design.name === name) ?? designs[0];
    return {
      ...outcome,
      findings: outcome.findings.map((finding) => saveFinding(finding, owner(finding.design), out, flags)),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const warnings = error.diagnostics.map((diagnostic) => ({ ...diagnostic, severity: 'warning' as const }));
    return { ...outcome, warnings: [...outcome.warnings, ...warnings] };
  }
}

/** Prints a result and sets the exit status from its verdict. */
export function present(result: Result, designs: readonly string[], { json }: OutputFlags): void {
  if (json) printJson(result);
  else print(renderResult(result, designs));
  process.exitCode = EXIT[result.verdict];
}
