/** Edits the text of correct designs, and looks for one that cpucheck passes and an outside judge fails. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { batchSeed, DEFAULT_SEED } from '../../dist/analysis/fuzz/fuzz.js';
import { loadDesign } from '../../dist/discover/load.js';
import { fuzzerFor } from '../../dist/discover/rig.js';
import { check, diff, InputError, prove } from '../../dist/index.js';
import { applyEdit, describeEdit, editsOf, sampleOf } from './edits.js';
import { judgeFor } from './judges.js';

/** Most mutants fail in the first batch of a `check`, which spares the shrinking, the judge and the proofs. */
const SCREENING_RUNS = 250;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    command: { type: 'string', default: 'check' },
    workers: { type: 'string' },
  },
});
const workers = values.workers && Number(values.workers);
const COMMANDS = {
  check: (mutant, { isa }) => check(mutant, { workers, profile: isa.name }),
  prove: (mutant, { isa }) => prove(mutant, { workers, profile: isa.name }),
  diff: (mutant, { isa, name }) => diff([name, mutant], { workers, profile: isa.name }),
};

/** A `bounded` proof is no claim about all programs, so `prove` passes a mutant only if all is proved. */
function passes({ verdict, proofs }) {
  return verdict === 'pass' && (values.command !== 'prove' || proofs.every(({ status }) => status === 'proved'));
}

async function fateOf(mutant, original, judge) {
  try {
    const design = await loadDesign(mutant, { profile: original.isa.name });
    const failsAtOnce = () =>
      design.standard.faults.length > 0 || fuzzerFor(design).search(batchSeed(DEFAULT_SEED, 0), SCREENING_RUNS).failure;
    if (values.command === 'check' && failsAtOnce()) return 'caught';
    const isRight = await judge(mutant);
    if (isRight !== false) return isRight ? 'right under the judge' : 'not run by the judge';
    return passes(await COMMANDS[values.command](mutant, original)) ? 'ESCAPED' : 'caught';
  } catch (error) {
    if (error instanceof InputError) return 'refused';
    throw error;
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'cpucheck-'));
process.env.CPUCHECK_CACHE = join(scratch, 'cache');
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
for (const name of positionals) {
  const original = await loadDesign(name);
  const judge = judgeFor(original);
  const folder = join(scratch, 'design');
  const copy = (edit) => {
    rmSync(folder, { recursive: true, force: true });
    return applyEdit(name, edit, folder);
  };
  if (!(await judge(copy()))) throw new Error(`the judge fails ${name} itself`);
  const edits = editsOf(name);
  const fates = new Map();
  for (const edit of sampleOf(edits, Number(values.sample), Number(values.seed))) {
    const fate = await fateOf(copy(edit), original, judge).catch((error) => `CRASHED (${error.message})`);
    fates.set(fate, (fates.get(fate) ?? 0) + 1);
    if (fate === fate.toLowerCase()) continue;
    console.log(`${fate} ${name}/${describeEdit(edit)}`);
    process.exitCode = 1;
  }
  const counts = [...fates].map(([fate, count]) => `${count} ${fate}`).sort();
  console.log(`${values.command} ${name}, of ${edits.length} edits: ${counts.join(', ')}`);
}
