/** What `check`, `lint`, `fuzz` and `prove` share. */
import type { CheckOptions } from '../check/check.js';
import type { LoadOptions } from '../design/design.js';
import { loadDesign } from '../load/load.js';
import { conclude, mergeOutcomes, type Outcome } from '../result/result.js';
import { withControl } from './control.js';
import type { OutputFlags } from './options.js';
import { present, saveFindings } from './present.js';

export type CheckFlags = CheckOptions & LoadOptions & OutputFlags;

export async function runChecks(names: string[], flags: CheckFlags): Promise<void> {
  const result = await withControl(async (control) => {
    // Bad input in the last design should not have to wait for the checks of the first.
    const designs = [];
    for (const name of names) {
      control.progress(`reading ${name}`);
      designs.push(await loadDesign(name, flags));
    }
    const { checkDesign } = await import('../check/check.js');
    const outcomes: Outcome[] = [];
    for (const design of designs) {
      outcomes.push(saveFindings(await checkDesign(design, { ...flags, ...control }), [design], flags));
    }
    return conclude(mergeOutcomes(outcomes), control.signal.aborted);
  });
  present(result, names, flags);
}
