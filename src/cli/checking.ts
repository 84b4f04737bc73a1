/** What `check`, `lint`, `fuzz` and `prove` share. */

import {
  type Control,
  conclude,
  mergeOutcomes,
  type Outcome,
  type Result,
  withNamedNotes,
} from '../core/result/result.js';
import { loadDesignOrPart } from '../discover/load.js';
import type { Loaded, LoadOptions } from '../isa/design/design.js';
import { type CheckOptions, checkDesign } from '../job/check.js';
import { saveFindings } from '../report/save.js';
import { withControl } from './control.js';
import type { OutputFlags } from './options.js';
import { present } from './present.js';

export type CheckFlags = CheckOptions & LoadOptions & OutputFlags;

/** All are loaded first, so that bad input in the last does not wait for the checks of the others. */
export async function loadAll(names: string[], options: LoadOptions, { progress }: Control): Promise<Loaded[]> {
  const designs: Loaded[] = [];
  for (const name of names) {
    progress?.(`reading ${name}`);
    designs.push(await loadDesignOrPart(name, options));
  }
  return designs;
}

export async function checkAll(designs: Loaded[], flags: CheckFlags, control: Control): Promise<Result> {
  const outcomes: Outcome[] = [];
  for (const design of designs) {
    const outcome = saveFindings(await checkDesign(design, { ...flags, ...control }), [design], flags);
    outcomes.push(designs.length > 1 ? withNamedNotes(outcome, design.name) : outcome);
  }
  return conclude(mergeOutcomes(outcomes), control.signal?.aborted);
}

export async function runChecks(names: string[], flags: CheckFlags): Promise<void> {
  const { designs, result } = await withControl(async (control) => {
    const designs = await loadAll(names, flags, control);
    return { designs, result: await checkAll(designs, flags, control) };
  });
  present(result, designs, flags);
}
