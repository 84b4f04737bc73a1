/** Icarus and Verilator, on a design with the five-stage example's ports and ROM. Each works in `folder`. */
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

function copySources(design, folder) {
  cpSync(design, folder, { recursive: true });
  return readdirSync(design).filter((file) => file.endsWith('.v'));
}

export function versions() {
  const first = (command, flag) => run('.', command, flag).match(/\d+\.\d+/)[0];
  return { icarus: first('iverilog', '-V'), verilator: first('verilator', '--version') };
}

/** The seconds that the saved workload takes, and the checksum of its writes. */
export function runIcarus(design, folder, programs) {
  const sources = [...copySources(design, folder), packagePath('bench/testbench.v')];
  run(folder, 'iverilog', '-o', 'simulation', `-Ptestbench.PROGRAMS=${programs}`, ...sources);
  const { seconds, result } = timed(() => run(folder, 'vvp', '-n', 'simulation'));
  let checksum = 0;
  for (const [, pc, register, address, value] of result.matchAll(/@(\w+): (?:\$ *(\d+)|\*(\w+)) <= (\w+)/g)) {
    checksum = addWrite(checksum, Number(`0x${pc}`), Number(register ?? `0x${address}`), Number(`0x${value}`));
  }
  return { seconds, checksum };
}

/** Returns the seconds that the build takes, on all cores. */
export function buildVerilator(design, folder) {
  const sources = copySources(design, folder);
  for (const file of sources.map((source) => join(folder, source))) {
    const observed = readFileSync(file, 'utf8').replace(/\$display\("[^"]*", \$time, /g, 'observe(');
    // Verilator refuses a non-blocking assignment in a long loop.
    writeFileSync(file, observed.replace(/(for \(.*\]) <= 0;/g, '$1 = 0;'));
  }
  writeFileSync(join(folder, 'observe.sv'), OBSERVE);
  writeFileSync(join(folder, 'rom.vlt'), ROM_IS_PUBLIC);
  const optimised = ['-O3', '--x-assign', 'fast', '--x-initial', 'fast', '--noassert'];
  const compiler = ['-CFLAGS', '-march=native', '-MAKEFLAGS', 'OPT_FAST=-O3 OPT_GLOBAL=-O3 OBJCACHE='];
  const inputs = ['rom.vlt', 'observe.sv', ...sources, packagePath('bench/driver.cpp')];
  const build = ['--cc', '--exe', '--build', '-j', '0', '-Wno-fatal', '-Wno-BLKANDNBLK', '--top-module', 'mips'];
  return timed(() => run(folder, 'verilator', ...build, ...optimised, ...compiler, ...inputs)).seconds;
}

/** The best seconds of several rounds of the saved workload, and the checksum of its writes. */
export function runVerilator(folder, rounds) {
  const [checksum, seconds] = run(folder, './obj_dir/Vmips', String(rounds)).trim().split('\n').at(-1).split(' ');
  return { seconds: Number(seconds), checksum: Number(checksum) | 0 };
}
