import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Golden } from '../../../src/engine/golden/golden.js';
import { Generator } from '../../../src/trial/generate/generator.js';
import { Shapes } from '../../../src/trial/shape.js';
import { workspace } from '../../support/cli.js';

const PREFIX = 'riscv64-unknown-elf-';
const isInstalled = (command) => !spawnSync(command, ['--version']).error;
export const hasBinutils = isInstalled(`${PREFIX}as`);
export const hasQemu = hasBinutils && isInstalled('qemu-riscv32');

/** GNU's tools, in a folder that is removed after the test file. */
export function binutils({ text, data }) {
  const { folder, path, save } = workspace();
  const run = (tool, ...args) => execFileSync(PREFIX + tool, args, { cwd: folder });
  const section = (name) => {
    run('objcopy', '-O', 'binary', '-j', name, 'program', 'section');
    const bytes = readFileSync(path('section'));
    const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
    return Array.from({ length: padded.length / 4 }, (_, i) => padded.readUInt32LE(4 * i));
  };
  const link = (source, ...options) => {
    save('program.s', `${source}\n`);
    run('as', '-march=rv32im', '-mabi=ilp32', '-mno-relax', '-o', 'program.o', 'program.s');
    const places = [`-Ttext=${text.base.toString(16)}`, `-Tdata=${data.base.toString(16)}`];
    run('ld', '-m', 'elf32lriscv', '--no-relax', ...places, '-e', '0', ...options, '-o', 'program', 'program.o');
    return path('program');
  };
  return { link, section };
}

/** Seeded programs that between them run every instruction of `isa`. */
export function randomPrograms(isa, count) {
  const generator = new Generator(new Shapes(isa), new Golden(isa), { capacity: 1000, avoid: {}, length: 400 });
  return Array.from({ length: count }, (_, seed) => Array.from(generator.generate(seed).program.words));
}
