/** Reads VHDL as the Verilog that GHDL synthesises from it, with each statement at its place in the VHDL. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isConfined } from '../../../core/input/access.js';
import { type Position, reject, rejectOverLimit } from '../../../core/input/diagnostic.js';
import { type Token, tokenize } from '../source/tokens.js';
import { standardised, withLongerLabels, withOwnLabels, withoutVerilogWords } from './dialect.js';
import { mend } from './mend.js';
import { forSynthesis } from './simulation.js';
import { readCode, type Selection, selectTop } from './units.js';
import { spellGenerics, withoutLibraries } from './vendor.js';

export const VHDL_FILE = /\.vhdl?$/i;
const SECONDS = 60;
const MAX_OUTPUT_BYTES = 1 << 26;
const OPTIONS = ['--synth', '-fsynopsys', '-fexplicit', '-frelaxed', '--latches'];

/** In the scratch folder, each file is named after its number. */
function placeOf(text: string, files: string[]): Position | undefined {
  const [, index, line, column] = /\b(\d+)\.vhd:(\d+):(\d+)/.exec(text) ?? [];
  return files[Number(index)] ? { file: files[Number(index)], line: Number(line), column: Number(column) } : undefined;
}

function synthesise({ top, at, files }: Selection, cwd: string): string {
  const names = files.map((file, index) => {
    const text = forSynthesis(readCode(file));
    if (/\b(write|append)_mode\b|\bfile\b[^;]*\bis\s+out\b/i.test(text)) {
      reject({ file }, 'cpucheck does not let GHDL run VHDL that writes files', 'move that to the testbench');
    }
    writeFileSync(
      join(cwd, `${index}.vhd`),
      withLongerLabels(withoutVerilogWords(standardised(withoutLibraries(text)))),
    );
    return `${index}.vhd`;
  });
  const run = (standard: string, language: string) =>
    spawnSync(
      'ghdl',
      [...OPTIONS, `--std=${standard}`, `--out=${language}`, ...names, '-e', withoutVerilogWords(top)],
      {
        cwd,
        encoding: 'utf8',
        timeout: SECONDS * 1000,
        maxBuffer: MAX_OUTPUT_BYTES,
      },
    );
  const failures = [];
  for (const standard of ['08', '93c']) {
    const result = run(standard, 'verilog');
    if ((result.error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') {
      reject(
        at,
        'this design is VHDL, which cpucheck reads only through GHDL',
        'install it, as with "apt install ghdl"',
      );
    }
    if (result.error)
      rejectOverLimit(
        at,
        `GHDL did not finish with this VHDL in ${SECONDS} seconds and 64 MiB`,
        'make its arrays smaller',
      );
    if (result.status === 0)
      return mend(result.stdout, run(standard, 'vhdl').stdout).replace(/^module \w+(?!.*^module )/ms, (head) =>
        head.toLowerCase(),
      );
    failures.push(result.stderr.split('\n').find((line) => /^\S+:/.test(line) && !/:(note|warning):/.test(line)));
  }
  const [failure = 'it stops with an internal error'] = failures;
  const message = `GHDL cannot synthesise this VHDL: ${failure.replace(/^\S+:(\d+:\d+:)?(error:)? */, '')}`;
  return reject(placeOf(failure, files) ?? at, message, 'rewrite it in the synthesisable subset of VHDL');
}

/** The tokens of all modules. `files` may hold testbenches and other designs too. */
export function readVhdl(files: string[], top: string | undefined): Selection & { tokens: Token[] } {
  const selection = selectTop(files, top);
  if (isConfined())
    reject(selection.at, 'this design is VHDL, which grade does not read', 'run "cpucheck check" on it');
  const scratch = mkdtempSync(join(tmpdir(), 'cpucheck-'));
  try {
    const verilog = withOwnLabels(spellGenerics(synthesise(selection, scratch)));
    if (!/\b(assign|always)\b/.test(verilog)) {
      reject(selection.at, `the VHDL entity ${selection.top} holds no logic`, 'name the top entity with --top');
    }
    // A comment gives the place of what follows it. Declarations come before any, and take the next.
    const lines = verilog.split('\n');
    let place = selection.at;
    const places = lines.map((line, index) => {
      const next = line.startsWith('module ') ? lines.slice(index).find((later) => later.includes('.vhd:')) : line;
      place = placeOf(next ?? '', selection.files) ?? place;
      return place;
    });
    const tokens = tokenize('', verilog).map((token) => ({ ...token, at: { ...places[(token.at.line ?? 1) - 1] } }));
    return { ...selection, top: withoutVerilogWords(selection.top), tokens };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
