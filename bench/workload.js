/** The random programs that every simulator runs. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WRITE_SIZE } from '../dist/core/model/execution.js';
import { fuzzerFor } from '../dist/discover/rig.js';
import { formatHex } from '../dist/isa/asm/hex.js';
import { Generator } from '../dist/trial/generate/generator.js';

/** Long, so that resets hardly count, and many, so that no branch predictor learns them by heart. */
const PROGRAMS = 64;
const INSTRUCTIONS = 2000;
const MAX_CYCLES = 1e6;
/** The other testbenches would fetch the first words again while a pipeline drains at the very end of the ROM. */
const MARGIN = 16;

/** Adds a write to a checksum that does not depend on their order. */
export function addWrite(checksum, pc, target, value) {
  return (checksum + (pc ^ value) + target) | 0;
}

function addLog(start, { entries, count }) {
  let checksum = start;
  for (let i = 0; i < WRITE_SIZE * count; i += WRITE_SIZE) {
    checksum = addWrite(checksum, entries[i], entries[i + 1], entries[i + 2]);
  }
  return checksum;
}

export class Workload {
  constructor(design) {
    const { shapes, golden, runner } = fuzzerFor(design);
    const generator = new Generator(shapes, golden, {
      capacity: design.isa.text.words - MARGIN,
      avoid: {},
      length: INSTRUCTIONS,
    });
    this.design = design;
    this.runner = runner;
    this.tests = Array.from({ length: PROGRAMS }, (_, seed) => ({ ...generator.generate(seed), stimulus: {} }));
    this.cyclesOfEach = this.tests.map((test) => runner.run(test, MAX_CYCLES).steps);
    this.cycles = this.cyclesOfEach.reduce((sum, cycles) => sum + cycles);
  }

  /** Runs all programs in cpucheck, and returns the checksum of their writes. */
  run() {
    let checksum = 0;
    for (const test of this.tests) {
      const { registers, memory } = this.runner.run(test, MAX_CYCLES);
      checksum = addLog(addLog(checksum, registers), memory);
    }
    return checksum;
  }

  /** Writes a ROM image for each program, and how many cycles each takes. */
  save(folder) {
    mkdirSync(folder, { recursive: true });
    for (const [n, { program }] of this.tests.entries()) {
      const image = new Uint32Array(this.design.isa.text.words).fill(this.design.isa.idle);
      image.set(program.words);
      writeFileSync(join(folder, `${n}.hex`), formatHex(image));
    }
    writeFileSync(join(folder, 'code.txt'), '');
    writeFileSync(join(folder, 'cycles.hex'), formatHex(this.cyclesOfEach));
  }
}
