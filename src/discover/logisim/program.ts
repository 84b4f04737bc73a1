import { sub, zext } from '../../core/model/build.js';
import type { MemoryPlace } from '../../core/model/cpu.js';
import type { Term } from '../../core/model/term.js';
import { DryRun, type Startable } from '../dry-run.js';
import type { Storage } from '../memories.js';

const COURSE_BASE = 0x3000;

/**
 * The program starts at the word that the ROM is asked for after reset. `base` is the reset address as far as the
 * way to the ROM shows it: courses start at 0 or at 0x3000.
 */
export function placeProgram(
  circuit: Startable,
  { name, reads }: Storage,
): { rom: MemoryPlace; fetch: Term; base: number } {
  const [{ address }] = reads;
  const run = new DryRun(circuit, new Map([[name, () => 0]]));
  const offset = run.value(address);
  const way = new Set([address]);
  for (const term of way) {
    for (const source of [...term.args, circuit.model.wires.get(term.name)?.value ?? term]) way.add(source);
  }
  const base = [...way].some((term) => run.value(term) === COURSE_BASE) ? COURSE_BASE : 0;
  return { rom: { memory: name, offset }, fetch: zext(sub(address, offset), 32), base };
}
