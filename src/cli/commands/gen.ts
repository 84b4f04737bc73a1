import { join } from 'node:path';
import type { Command } from 'commander';
import { writeAtomically } from '../../core/input/files.js';
import { loadIsa } from '../../isa/spec/load.js';
import { randomPrograms } from '../../job/corpus/generate.js';
import { formatWrite } from '../../trial/trace.js';
import { wholeNumber } from '../options.js';
import { print } from '../output.js';
import {
  DEFAULT_PROFILE,
  FORMATS,
  type FormatFlags,
  namedTarget,
  printResult,
  type TargetFlags,
  withFormat,
  withTarget,
} from '../program.js';

const MAX_PROGRAMS = 100_000;
const MAX_LENGTH = 100_000;

interface Flags extends TargetFlags, FormatFlags {
  seed: number;
  runs: number;
  length: number;
  out: string;
}

async function gen(flags: Flags): Promise<void> {
  const { seed, runs, length, out, format } = flags;
  const isa = (await namedTarget(flags))?.isa ?? loadIsa(DEFAULT_PROFILE);
  const samples = randomPrograms(isa, seed, length);
  const programs = Array.from({ length: runs }, (_, index) => {
    const { asm, words, writes } = samples.next().value;
    const stem = join(out, `random-${seed}-${String(index + 1).padStart(String(runs).length, '0')}`);
    const files = { asm: `${stem}.asm`, code: `${stem}.${format}`, trace: `${stem}.trace` };
    writeAtomically(files.asm, asm);
    writeAtomically(files.code, FORMATS[format](words));
    writeAtomically(files.trace, writes.map((write) => `${formatWrite(write)}\n`).join(''));
    return files;
  });
  if (flags.json) printResult({}, { profile: isa.name, seed, programs });
  else
    print(`Wrote ${runs} ${isa.name} program${runs === 1 ? '' : 's'} to ${out}, each as .asm, .${format} and .trace.`);
}

export function register(program: Command): void {
  const command = program.command('gen').description('write random programs with machine code and expected trace');
  withFormat(withTarget(command, "use this design's instructions and memory sizes"))
    .option('--seed <n>', 'the random seed; the same seed gives the same programs', wholeNumber(0), 1)
    .option('--runs <n>', 'how many programs to write', wholeNumber(1, MAX_PROGRAMS), 10)
    .option('--length <n>', 'about how many instructions each runs', wholeNumber(1, MAX_LENGTH), 300)
    .option('--out <dir>', 'where to write them', 'reports')
    .action(gen);
}
