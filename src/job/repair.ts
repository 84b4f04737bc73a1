/** Turns the changes that mend a design's model into edits of its files, and offers them only if the result passes. */
import { dirname, resolve } from 'node:path';
import { Discoveries } from '../analysis/fuzz/discoveries.js';
import { DEFAULT_SEED, fuzz } from '../analysis/fuzz/fuzz.js';
import type { Candidate } from '../analysis/locate/candidates.js';
import type { Cause } from '../analysis/locate/cause.js';
import { EFFORT } from '../analysis/locate/inquiry.js';
import type { TextEdit } from '../analysis/locate/statement.js';
import { withDeadline } from '../analysis/prove/deadline.js';
import { type Draft, draftsOf, nameIn, patchOf, readableDiff } from '../analysis/repair/patch.js';
import { ownFileOf } from '../analysis/repair/source.js';
import { isFolder, withDrafts } from '../core/input/access.js';
import { InputError } from '../core/input/diagnostic.js';
import type { Budget } from '../core/result/budget.js';
import type { Finding } from '../core/result/finding.js';
import type { Proof } from '../core/result/proof.js';
import { Ration } from '../core/result/ration.js';
import { loadDesign } from '../discover/load.js';
import { fuzzerFor } from '../discover/rig.js';
import { checkedOf } from '../isa/design/checked.js';
import type { Design, LoadOptions } from '../isa/design/design.js';
import { MAX_STEPS } from '../trial/fuzzer.js';
import { scramble } from '../trial/random.js';
import { testOf } from '../trial/witness.js';
import { corpusFor } from './corpus/corpus.js';

/** How long to search for changes, and how hard to test the edited design. `runs` is by default that of `fuzz`,
 * and `seconds` is for all attempts together. */
export const REPAIRS = {
  quick: { effort: EFFORT.usual, attempts: 3, runs: 4000, proofSeconds: 3, seconds: 25 },
  thorough: { effort: EFFORT.thorough, attempts: 16, runs: undefined, proofSeconds: 8, seconds: undefined },
};

const RARE_FACTOR = 3;

export interface RepairOptions extends Budget, LoadOptions {
  repairs?: keyof typeof REPAIRS;
  corpus?: string[];
}

/** The design passes with these changes. A schematic has no `patch`. */
export interface Repaired {
  patch?: string;
  /** The folder in which the patch applies. */
  folder: string;
}

function folderOf(design: Design): string {
  const { name, origin } = design;
  return isFolder(name) ? name : dirname(origin === 'yaml' ? ownFileOf(design) : name);
}

/** Instructions beyond the profile do not count: a mend may be what lets them be seen at all. */
function countLeftOut(design: Design): number {
  return checkedOf(design).leftOut.length - (design.standard.beyond?.length ?? 0);
}

/** An edit must not get its way by making the design seem to have less to do. */
function isHeldToAsMuch(original: Design, edited: Design): boolean {
  const [before, after] = [original, edited].map(checkedOf);
  const isAsLarge = after.programWords >= before.programWords && after.dataWords >= before.dataWords;
  const keepsAll = before.instructions.every((name) => after.instructions.includes(name));
  const isWatched =
    edited.cpu.registerWrites.length >= original.cpu.registerWrites.length && edited.bench === undefined;
  return isAsLarge && keepsAll && isWatched && countLeftOut(edited) <= countLeftOut(original);
}

async function loadEdited(
  design: Design,
  drafts: Draft[] | undefined,
  options: LoadOptions,
): Promise<Design | undefined> {
  if (!drafts || drafts.some(({ file }) => nameIn(folderOf(design), file).startsWith('../'))) return undefined;
  try {
    const contents = new Map(drafts.map(({ file, after }) => [resolve(file), after]));
    const edited = await withDrafts(contents, () => loadDesign(design.name, options));
    return isHeldToAsMuch(design, edited) ? edited : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Writes out one change after another. It stops at a cause whose witness no way of writing its change mends. */
async function writeOut(
  found: Discoveries,
  options: LoadOptions,
  ration: Ration | undefined,
): Promise<{ edited: Design; edits: Map<Cause, TextEdit[]>; stuck?: Cause }> {
  const { design } = found.fuzzer;
  const edits = new Map<Cause, TextEdit[]>();
  if (design.origin === 'logisim') return { edited: found.searcher.design, edits };
  let edited = design;
  for (const cause of found.mended) {
    // A later change to a statement starts from its text as it was, and so takes the place of an earlier one.
    for (const earlier of edits.keys())
      if ([...(earlier.mend?.values.keys() ?? [])].some((key) => cause.mend.values.has(key))) edits.delete(earlier);
    for (const spelling of cause.mend.proposal.change.describe().spellings) {
      if (ration?.isSpent) break;
      const loaded = await loadEdited(design, draftsOf([...edits.values(), spelling].flat()), options);
      if (!loaded || fuzzerFor(loaded).judge.judge(cause.diagnosis.test, MAX_STEPS)) continue;
      edited = loaded;
      edits.set(cause, spelling);
      break;
    }
    if (!edits.has(cause)) return { edited, edits, stuck: cause };
  }
  return { edited, edits };
}

/** The first thing that the corpus, fresh programs or a proof finds wrong with a design. */
async function objectionTo(
  edited: Design,
  causes: Cause[],
  options: RepairOptions,
): Promise<Pick<Finding, 'program' | 'stimulus'> | undefined> {
  const { repairs = 'quick', seed = DEFAULT_SEED, signal, workers, corpus } = options;
  const { runs, proofSeconds } = REPAIRS[repairs];
  const found = new Discoveries(fuzzerFor(edited), { effort: EFFORT.none, limit: 1 });
  for (const test of [
    ...causes.map(({ diagnosis }) => diagnosis.test),
    ...corpusFor(edited, corpus).entries.map((entry) => entry.test),
  ])
    if (!found.full) found.examine(test);
  await fuzz(
    edited,
    { seed: scramble(seed + 1) >>> 0, runs: repairs === 'quick' ? runs : options.runs, signal, workers },
    found,
  );
  if (found.full || edited.standard.faults.length > 0) return found.findings[0] ?? edited.standard.faults[0];
  const { prove } = await import('../analysis/prove/prove.js');
  const needed = causes.flatMap(({ isRare, whole }) => (isRare && whole.diagnosis.finding.refutes) || []);
  const time = options.time ?? (needed.length > 0 ? undefined : proofSeconds);
  const { findings = [], proofs = [] } = await prove(edited, { signal, workers, time, stopAtFirst: true }, found);
  const objects = ({ name, status }: Proof): boolean =>
    status === 'refuted' || (status === 'unknown' && needed.includes(name));
  return findings[0] ?? (proofs.some(objects) ? {} : undefined);
}

function wordsFor({ proposal, lost = [] }: Candidate): string {
  const { words } = proposal.change.describe();
  return lost.length > 0 ? `${words} (this breaks ${lost.join(' ')}, which the profile does not have)` : words;
}

function offer(found: Discoveries, edits: Map<Cause, TextEdit[]>): Repaired {
  const folder = folderOf(found.fuzzer.design);
  const made = found.mended.filter((cause) => edits.size === 0 || edits.has(cause));
  for (const whole of new Set(made.map((cause) => cause.whole))) {
    const parts = made.filter((cause) => cause.whole === whole);
    const { finding } = whole.diagnosis;
    finding.repair = parts.map(({ mend }) => wordsFor(mend)).join('; ');
    if (edits.size > 0)
      finding.diff = readableDiff(draftsOf(parts.flatMap((part) => edits.get(part) ?? [])) ?? [], folder);
  }
  return { folder, patch: edits.size > 0 ? patchOf(draftsOf([...edits.values()].flat()) ?? [], folder) : undefined };
}

async function firstThatPasses(
  found: Discoveries,
  options: RepairOptions & { ration?: Ration },
): Promise<Repaired | undefined> {
  const { repairs = 'quick', signal, progress, ration } = options;
  const isMended = (): boolean =>
    found.causes.length > 0 &&
    found.causes.every(({ diagnosis }) => !found.searcher.judge.judge(diagnosis.test, MAX_STEPS));
  for (let attempt = 0; attempt < REPAIRS[repairs].attempts && isMended() && !signal?.aborted; attempt++) {
    progress?.(`testing a repair of ${found.fuzzer.design.name}`);
    const { edited, edits, stuck } = await writeOut(found, options, ration);
    if (ration?.isSpent) break;
    const objection = stuck ? {} : await objectionTo(edited, found.causes, options);
    if (signal?.aborted) break;
    if (!objection) return offer(found, edits);
    const test = objection.program && testOf(objection.program, objection.stimulus);
    if (test && found.searcher.judge.judge(test, MAX_STEPS)) found.examine(test);
    else found.dismiss(stuck ?? found.mended[found.mended.length - 1]);
  }
  return undefined;
}

/** Gives the findings their repairs, if together those make the design pass. What they still get wrong joins `found`. */
export async function repair(
  found: Discoveries,
  options: RepairOptions,
): Promise<{ repaired?: Repaired; notes?: string[] }> {
  const { repairs = 'quick', time = 0 } = options;
  const { seconds } = REPAIRS[repairs];
  // Only a proof can tell that a fault is gone which only a proof found, and that takes longer.
  const factor = found.causes.some(({ isRare }) => isRare) ? RARE_FACTOR : 1;
  const ration = seconds === undefined ? undefined : new Ration(factor * seconds + time).start();
  const repaired = await withDeadline({ signal: options.signal, ration }, ({ signal }) =>
    firstThatPasses(found, { ...options, signal, ration }),
  );
  const isCut = !repaired && ration?.isSpent;
  return isCut
    ? { notes: ['The time ran out while a repair was being tested. `cpucheck repair` has no such limit.'] }
    : { repaired };
}
