/** What `check`, `lint`, `fuzz` and `prove` share. */

import { mkdirSync } from 'node:fs';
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
import { Narrator } from '../report/terminal.js';
import { withControl } from './control.js';
import type { OutputFlags } from './options.js';
import { print } from './output.js';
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

export async function checkAll(
  designs: Loaded[],
  flags: CheckFlags,
  control: Control,
  narrator?: Narrator,
): Promise<Result> {
  const outcomes: Outcome[] = [];
  for (const design of designs) {
    const watcher = narrator?.watch(design);
    const outcome = saveFindings(await checkDesign(design, { ...flags, ...control, watcher }), [design], flags);
    outcomes.push(designs.length > 1 ? withNamedNotes(outcome, design.name) : outcome);
  }
  return conclude(mergeOutcomes(outcomes), control.signal?.aborted);
}

function canCreate(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    return true;
  } catch {
    return false;
  }
}

/** Prints findings as they come, unless the output is JSON, or has to open with the news that it cannot be saved. */
export function narratorFor(
  names: string[],
  { json, verbose, out }: OutputFlags,
  { progress }: Control,
): Narrator | undefined {
  const say = (text: string): void => {
    progress?.('');
    print(text);
  };
  return json || (out !== undefined && !canCreate(out)) ? undefined : new Narrator(names, verbose, say);
}

export async function runChecks(names: string[], flags: CheckFlags): Promise<void> {
  const { designs, result, narrator } = await withControl(async (control) => {
    const designs = await loadAll(names, flags, control);
    const narrator = narratorFor(names, flags, control);
    return { designs, narrator, result: await checkAll(designs, flags, control, narrator) };
  });
  present(result, designs, { ...flags, narrator });
}
