/**
 * Plants slips in the text of designs, and measures how findings locate and repair them.
 * node bench/cause.js [--count N] [--seed N] [--kinds a,b] [--apart a,b] [--runs N] [--time SECONDS] [--locate] [DESIGN...]
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { Discoveries } from '../dist/analysis/fuzz/discoveries.js';
import { fuzz } from '../dist/analysis/fuzz/fuzz.js';
import { InputError } from '../dist/core/input/diagnostic.js';
import { loadDesign } from '../dist/discover/load.js';
import { fuzzerFor } from '../dist/discover/rig.js';
import { checkDesign, repairDesign } from '../dist/job/check.js';
import { applyEdit, describeEdit, editsOf, sampleOf } from './campaign/edits.js';
import { MORE_KINDS, moreEditsOf } from './slips.js';

const EXAMPLES = ['single-cycle', 'five-stage', 'exceptions'].map((name) => `examples/${name}`);
const KINDS = ['operator', 'constant', 'dropped term', 'range', 'port', ...MORE_KINDS];
const RUNS = 4000;

const text = { type: 'string' };
const options = {
  count: text,
  seed: text,
  kinds: text,
  apart: text,
  only: text,
  runs: text,
  time: text,
  locate: { type: 'boolean' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const kinds = values.kinds?.split(',') ?? KINDS;
const runs = values.runs && Number(values.runs);

async function fails(design, seed) {
  const found = new Discoveries(fuzzerFor(design), { effort: 0, limit: 1 });
  await fuzz(design, { seed, runs: Math.min(runs ?? RUNS, RUNS), workers: 1 }, found);
  return found.full;
}

/** The statement around a line: back to the last `;` or the like, and on to the next. */
function statementAround(file, { offset, after }) {
  const code = readFileSync(file, 'latin1').replace(/\/\/.*/g, (comment) => ' '.repeat(comment.length));
  const lineAt = (place) => code.slice(0, place).split('\n').length;
  if (!/\.(s?v|vh)$/.test(file)) return [lineAt(offset), lineAt(offset)];
  const edge = /;|\bbegin\b|\bend\b|`define|\.\w+\s*\(/g;
  const before = [...code.slice(0, offset).matchAll(edge)].at(-1);
  const start = before
    ? before.index + (before[0] === ';' || before[0] === 'begin' || before[0] === 'end' ? before[0].length : 0)
    : 0;
  const first = start + code.slice(start).search(/\S/);
  const end = offset + after.length + Math.max(code.slice(offset + after.length).search(edge), 0);
  const isLine = before?.[0] === '`define' || before?.[0].startsWith('.');
  return isLine ? [lineAt(offset), lineAt(offset + after.length)] : [lineAt(Math.min(first, offset)), lineAt(end)];
}

/** Applies the patch with git, and fuzzes the result on a seed that the search has not seen. */
async function holds(patch, copy) {
  const cwd = statSync(copy).isFile() ? dirname(copy) : copy;
  if (spawnSync('git', ['apply'], { cwd, input: patch }).status !== 0) return false;
  const design = await loadDesign(copy);
  return design.standard.faults.length === 0 && !(await fails(design, 0xfee1));
}

async function measure(name, edit, original) {
  const folder = mkdtempSync(join(tmpdir(), 'cause-'));
  try {
    const copy = applyEdit(name, edit, folder);
    const design = await loadDesign(copy);
    // A slip that makes the design one of another kind is a matter for the verdict, not for locating.
    const isSame =
      design.isa.name === original.isa.name && design.standard.faults.length === 0 && design.bench === undefined;
    if (!isSame || !(await fails(design, 1))) return undefined;
    const [started, used] = [performance.now(), process.cpuUsage()];
    const budget = { workers: 1, runs, time: values.time && Number(values.time) };
    const { findings, repaired } = await (values.locate
      ? checkDesign(design, { ...budget, runs: runs ?? RUNS, stages: ['fuzz'] })
      : repairDesign(design, budget));
    const { user, system } = process.cpuUsage(used);
    const seconds = (performance.now() - started) / 1000;
    const [first, last] = statementAround(join(folder, edit.file), edit);
    const places = findings[0]?.sources ?? [];
    const rank =
      places.findIndex(({ file, line }) => relative(folder, file) === edit.file && line >= first && line <= last) + 1;
    const said = `${places
      .slice(0, 3)
      .map(({ file, line }) => `${basename(file)}:${line}`)
      .join(' ')} | ${findings[0]?.repair ?? findings[0]?.suspects?.[0]?.evidence}`;
    const patched = repaired?.patch && ((await holds(repaired.patch, copy)) ? 'good' : 'FAILS');
    return { kind: edit.kind, rank, findings: findings.length, patched, seconds, cpu: (user + system) / 1e6, said };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function summary(rows) {
  const share = (test) => `${Math.round((100 * rows.filter(test).length) / rows.length)}%`;
  const patched = rows.filter((row) => row.patched);
  const median = (key) =>
    Number(
      patched
        .map((row) => row[key])
        .sort((a, b) => a - b)
        [patched.length >> 1]?.toFixed(1),
    );
  return {
    mutants: rows.length,
    first: share(({ rank }) => rank === 1),
    'first three': share(({ rank }) => rank >= 1 && rank <= 3),
    'one finding': share(({ findings }) => findings === 1),
    patch: share((row) => row.patched),
    'median s': median('seconds'),
    'CPU s': median('cpu'),
    failing: rows.filter((row) => row.patched === 'FAILS').length,
  };
}

const rows = [];
for (const name of positionals.length > 0 ? positionals : EXAMPLES) {
  const original = await loadDesign(name);
  if (await fails(original, 1)) {
    console.log(`${name} fails as it is, and is left out`);
    continue;
  }
  const files = statSync(name).isFile() ? undefined : original.files.map((file) => relative(name, file));
  const edits = [...editsOf(name, files), ...moreEditsOf(name, files)].filter(({ kind }) => kinds.includes(kind));
  let wanted = Number(values.count ?? 20);
  for (const edit of sampleOf(edits, 5 * wanted, Number(values.seed ?? 1))) {
    const row = wanted > 0 && describeEdit(edit).includes(values.only ?? '') && (await measure(name, edit, original));
    if (!row) continue;
    wanted--;
    rows.push({ ...row, name });
    console.log(
      `${basename(name)} rank ${row.rank || '-'}, ${row.findings} found, patch ${row.patched ?? '-'}, ${row.seconds.toFixed(1)} s, ${row.cpu.toFixed(1)} CPU s: ${describeEdit(edit).replace(/\s+/g, ' ')} => ${row.said}`,
    );
  }
}
const apart = values.apart?.split(',') ?? [];
const by = (label) =>
  [...new Set(rows.map(label))].map((key) => [key, summary(rows.filter((row) => label(row) === key))]);
const groups = [
  ...by(({ kind }) => kind),
  ...by(({ name }) => name),
  ...(apart.length > 0 ? by(({ kind }) => (apart.includes(kind) ? 'kinds apart' : 'other kinds')) : []),
];
console.table(Object.fromEntries([...groups, ['all', summary(rows)]]));
