/** Prints the table of docs/performance.md. With `--write`, it also puts it there. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath, writeAtomically } from '../dist/core/input/files.js';
import { loadDesign } from '../dist/discover/load.js';
import { best, cpucheck, timed } from './measure.js';
import { buildVerilator, runIcarus, runVerilator, versions } from './peers.js';
import { Workload } from './workload.js';

const FIVE_STAGE = 'examples/five-stage';
const BUGGY = 'examples/missing-bypass';
const FUZZED = ['examples/single-cycle', 'examples/single-cycle.circ', 'examples/exceptions', 'extended', 'pipeline'];
const PROVED = ['examples/single-cycle', 'examples/single-cycle.circ', FIVE_STAGE, 'extended', 'pipeline'];
const ROUNDS = 200;

const scratch = mkdtempSync(join(tmpdir(), 'cpucheck-bench-'));
const folder = (name) => join(scratch, name);
const lines = [];

const digits = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 4 });
const rate = (value, unit) => `${digits(value / 1e6)} M ${unit}/s`;
const times = (a, b) => `${digits(a / b)} times`;

function print(line) {
  lines.push(line);
  console.log(line);
}

function row(...cells) {
  print(`| ${cells.join(' | ')} |`);
}

/** Returns Icarus's cycles a second. */
async function simulation() {
  const design = packagePath(FIVE_STAGE);
  const workload = new Workload(await loadDesign(design, {}));
  const ours = best(ROUNDS, () => timed(() => workload.run()));
  buildVerilator(design, folder('verilator'));
  workload.save(folder('verilator'));
  const verilator = runVerilator(folder('verilator'), ROUNDS);
  workload.save(folder('icarus'));
  const icarus = runIcarus(design, folder('icarus'), workload.tests.length);
  if (icarus.checksum !== ours.result || verilator.checksum !== ours.result) throw new Error('the writes differ');
  const speed = ({ seconds }) => workload.cycles / seconds;
  row('Simulation, Icarus', `\`${FIVE_STAGE}\``, rate(speed(icarus), 'cycles'), '');
  row('Simulation, Verilator', `\`${FIVE_STAGE}\``, rate(speed(verilator), 'cycles'), '');
  row(
    'Simulation, cpucheck',
    `\`${FIVE_STAGE}\``,
    rate(speed(ours), 'cycles'),
    `${times(speed(ours), speed(verilator))} Verilator`,
  );
  return speed(icarus);
}

function fuzz(design, workers, seconds) {
  const { stats, megabytes } = cpucheck(folder('warm'), ['fuzz', design, '--workers', workers, '--time', seconds]);
  return { speed: stats.instructions / stats.seconds, megabytes };
}

function fuzzing(icarus) {
  cpucheck(folder('warm'), ['fuzz', FIVE_STAGE, '--runs', 1]);
  const [one, two, short, long] = [
    fuzz(FIVE_STAGE, 1, 20),
    fuzz(FIVE_STAGE, 2, 20),
    fuzz(FIVE_STAGE, 2, 5),
    fuzz(FIVE_STAGE, 2, 50),
  ];
  const name = `\`${FIVE_STAGE}\``;
  row('Fuzzing, one core', name, rate(one.speed, 'instructions'), `${times(one.speed, icarus)} Icarus's cycles`);
  row('Fuzzing, two cores', name, rate(two.speed, 'instructions'), `${times(two.speed, one.speed)} one core`);
  for (const design of FUZZED)
    row('Fuzzing, one core', `\`${design}\``, rate(fuzz(design, 1, 10).speed, 'instructions'), '');
  row('Peak memory, fuzzing for 5 s', name, `${digits(short.megabytes)} MB`, '');
  row('Peak memory, fuzzing for 50 s', name, `${digits(long.megabytes)} MB`, '');
}

function coldStart() {
  const cold = best(3, (round) => cpucheck(folder(`cold-${round}`), ['fuzz', BUGGY], 1));
  const build = buildVerilator(packagePath(BUGGY), folder('buggy'));
  const witness = `${cold.findings[0].program.words.length}-instruction witness`;
  row('Build, Verilator', `\`${BUGGY}\``, `${digits(build)} s`, '');
  row(
    'Cold `fuzz`, start to exit',
    `\`${BUGGY}\``,
    `${digits(cold.seconds)} s`,
    `${witness}, ${digits(cold.megabytes)} MB`,
  );
}

function proofs() {
  for (const design of PROVED) {
    const { seconds, megabytes, proofs } = cpucheck(folder('warm'), ['prove', design]);
    const having = (status) => proofs.filter((proof) => proof.status === status).length;
    const counts = ['proved', 'bounded'].filter(having).map((status) => `${having(status)} ${status}`);
    row('`prove`', `\`${design}\``, `${digits(seconds)} s`, [...counts, `${digits(megabytes)} MB`].join(', '));
  }
}

try {
  const { icarus, verilator } = versions();
  const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores`;
  print(`Measured on ${machine}, with Node ${process.versions.node}, Icarus ${icarus} and Verilator ${verilator}.\n`);
  row('Measurement', 'Design', 'Result', 'Remark');
  print('|---|---|--:|---|');
  fuzzing(await simulation());
  coldStart();
  proofs();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

if (process.argv.includes('--write')) {
  const page = packagePath('docs/performance.md');
  writeAtomically(
    page,
    readFileSync(page, 'utf8').replace(/^Measured on .*\n\n(\|.*\n)+/m, () => `${lines.join('\n')}\n`),
  );
}
