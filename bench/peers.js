/** Icarus and Verilator. Each works in `folder`, on a copy of a design. To be run, it needs the five-stage example's ports and ROM. */
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../dist/core/input/files.js';
import { timed } from './measure.js';
import { addWrite } from './workload.js';

const OBSERVE = 'import "DPI-C" function void observe(input int pc, input int target, input int value);\n';
const ROM_IS_PUBLIC = '`verilator_config\npublic_flat_rd -module "rom" -var "words"\n';

function run(folder, command, ...args) {
  return execFileSync(command, args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' });
}

function sourcesIn(folder) {
  return readdirSync(folder).filter((file) => file.endsWith('.v'));
}

/** Returns whether it changed anything. */
function edit(folder, from, to) {
  const changed = sourcesIn(folder).filter((source) => {
    const text = readFileSync(join(folder, source), 'utf8');
    writeFileSync(join(folder, source), text.replace(from, to));
    return text.replace(from, to) !== text;
  });
  return changed.length > 0;
}

export function copyOf(design, folder, edits = []) {
  cpSync(packagePath(design), folder, { recursive: true });
  for (const [from, to] of edits) if (!edit(folder, from, to)) throw new Error(`${design} has no ${from}`);
  return folder;
}

export function versions() {
  const first = (command, flag) => run('.', command, flag).match(/\d+\.\d+/)[0];
  return { icarus: first('iverilog', '-V'), verilator: first('verilator', '--version') };
}

/** The seconds that the saved workload takes, and the checksum of its writes. */
export function runIcarus(folder, programs) {
  const sources = [...sourcesIn(folder), packagePath('bench/testbench.v')];
  run(folder, 'iverilog', '-o', 'simulation', `-Ptestbench.PROGRAMS=${programs}`, ...sources);
  const { seconds, result } = timed(() => run(folder, 'vvp', '-n', 'simulation'));
  let checksum = 0;
  for (const [, pc, register, address, value] of result.matchAll(/@(\w+): (?:\$ *(\d+)|\*(\w+)) <= (\w+)/g)) {
    checksum = addWrite(checksum, Number(`0x${pc}`), Number(register ?? `0x${address}`), Number(`0x${value}`));
  }
  return { seconds, checksum };
}

function verilate(folder, ...args) {
  // Verilator refuses a non-blocking assignment in a long loop.
  edit(folder, /(for \(.*\]) <= 0;/g, '$1 = 0;');
  const lenient = ['-Wno-fatal', '-Wno-BLKANDNBLK', '--top-module', 'mips'];
  return timed(() =>
    run(folder, 'verilator', '-O3', '-j', '2', '-MAKEFLAGS', 'OBJCACHE=', ...lenient, ...args, ...sourcesIn(folder)),
  );
}

/** The `seconds` of the build that a user of Verilator waits for before anything runs. */
export function buildBinary(folder) {
  return verilate(folder, '--binary');
}

/** The best seconds of several rounds of the saved workload, and the checksum of its writes. */
export function runVerilator(folder, rounds) {
  edit(folder, /\$display\("[^"]*", (\$time, )?/g, 'observe(');
  writeFileSync(join(folder, 'observe.sv'), OBSERVE);
  writeFileSync(join(folder, 'rom.vlt'), ROM_IS_PUBLIC);
  const optimised = ['--x-assign', 'fast', '--x-initial', 'fast', '--noassert'];
  const compiler = ['-CFLAGS', '-march=native', '-MAKEFLAGS', 'OPT_FAST=-O3 OPT_GLOBAL=-O3'];
  const inputs = ['rom.vlt', 'observe.sv', packagePath('bench/driver.cpp')];
  verilate(folder, '--cc', '--exe', '--build', ...optimised, ...compiler, ...inputs);
  const [checksum, seconds] = run(folder, './obj_dir/Vmips', String(rounds)).trim().split('\n').at(-1).split(' ');
  return { seconds: Number(seconds), checksum: Number(checksum) | 0 };
}
