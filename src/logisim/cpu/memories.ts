/** Which memory holds the program, and which the data. */
import { FALSE, sub, zext } from '../../model/build.js';
import type { MemoryPlace } from '../../model/cpu.js';
import { flattener } from '../../model/frame.js';
import type { Memory, MemoryWrite } from '../../model/model.js';
import type { Term } from '../../model/term.js';
import { postorder } from '../../model/walk.js';
import type { Store } from '../parts/part.js';
import type { Schematic } from '../schematic.js';
import { Trial } from './trial.js';

const COURSE_BASE = 0x3000;
/** `sw $0, 0($0)`. */
const STORE_WORD = 0xac000000;
/** An instruction has left any pipeline after this many cycles. */
export const LATENCY = 8;

type WordWrite = Extract<MemoryWrite, { kind: 'word' }>;

function wordWrites({ writes }: Memory): WordWrite[] {
  return writes.filter((write) => write.kind === 'word');
}

/**
 * The 32-bit memory that is never written and whose address comes from registers, unlike a controller's ROM. Of
 * several, the one that `shown`, the instruction pin, shows first.
 */
export function findRom({ model, stores }: Schematic, reset: string | undefined, shown?: Term): string | undefined {
  const flatten = flattener(model);
  const isFixed = (name: string): boolean =>
    wordWrites(model.memories.get(name) as Memory).every(({ enable }) => flatten(enable) === FALSE);
  const isFetched = ({ address, width }: Store): boolean => {
    const sources = postorder([flatten(address)]);
    return (
      width === 32 && sources.some(({ name }) => model.registers.has(name)) && sources.every(({ op }) => op !== 'read')
    );
  };
  const roms = [...stores].filter(([name, store]) => isFixed(name) && isFetched(store)).map(([name]) => name);
  if (roms.length < 2 || !shown) return roms[0];
  const trial = new Trial(model, reset, new Map(roms.map((name, i) => [name, () => i])));
  return roms[trial.value(shown)] ?? roms[0];
}

/**
 * The program starts at the word that the ROM is asked for after reset. `base` is the reset address as far as the
 * way to the ROM shows it: courses start at 0 or at 0x3000.
 */
export function placeProgram(
  { model, stores }: Schematic,
  reset: string | undefined,
  memory: string,
): { rom: MemoryPlace; fetch: Term; base: number } {
  const { address } = stores.get(memory) as Store;
  const trial = new Trial(model, reset, new Map([[memory, () => 0]]));
  const offset = trial.value(address);
  const way = new Set([address]);
  for (const term of way) {
    for (const source of [...term.args, model.wires.get(term.name)?.value ?? term]) way.add(source);
  }
  const base = [...way].some((term) => trial.value(term) === COURSE_BASE) ? COURSE_BASE : 0;
  return { rom: { memory, offset }, fetch: zext(sub(address, offset), 32), base };
}

/** The RAMs that a store to address 0 writes. A lone RAM is taken as it is, since storing may be what is broken. */
export function findRams({ model }: Schematic, reset: string | undefined, rom: string): string[] {
  const writable = [...model.memories].filter(([name, memory]) => name !== rom && wordWrites(memory).length > 0);
  const written = new Set<string>();
  if (writable.length > 1) {
    const trial = new Trial(model, reset, new Map([[rom, () => STORE_WORD]]));
    for (let cycle = 0; cycle < LATENCY; cycle++, trial.step()) {
      for (const [name, memory] of writable) {
        if (wordWrites(memory).some(({ enable }) => trial.value(enable))) written.add(name);
      }
    }
  }
  return written.size > 0 ? [...written] : writable.map(([name]) => name).slice(0, 1);
}
