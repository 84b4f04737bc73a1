/** What the search took for a CPU may be a part that only copies the program, or one that was modelled on a guess. */
import { reject } from '../core/input/diagnostic.js';
import { columnOf } from '../core/model/execution.js';
import { markersOf } from './loaders.js';
import { PROBED } from './probe-writer.js';
import { runWords } from './probes.js';
import type { Search } from './search/found.js';
import type { Steady } from './steady.js';

const MARKS = PROBED.slice(1, 4);

/** For a CPU on which only sums of zeros work. Many a course's own instruction set has MIPS's `add`, and nothing else of it. */
export function refuseStranger({ names }: Search, { cpu, isa }: Steady): never {
  return reject(
    cpu.model.memories.get(cpu.rom.memory)?.at,
    `${names.rom} is read word by word, but hardly an instruction of ${isa.name} is decoded, so the CPU seems to have opcodes of its own`,
    `write a spec for them, or pass --profile ${isa.name} to see what it does wrong`,
  );
}

/** For a CPU on which no instruction works. That is no finding unless a short program shows its registers or its values. */
export function refuseSilence({ names }: Search, { cpu, isa, engine }: Steady): void {
  const isHeard = markersOf(isa).some(({ word }) => {
    const words = [1, ...MARKS].map((mark) => word(mark, mark));
    const { registers } = runWords(engine, words);
    return [columnOf(registers, 'target'), columnOf(registers, 'value')].some((parts) =>
      MARKS.every((mark) => parts.includes(mark)),
    );
  });
  if (isHeard) return;
  reject(
    cpu.model.memories.get(cpu.rom.memory)?.at,
    `${names.rom} is read word by word, but no instruction of ${isa.name} works from there, not even a constant's loading`,
    `say where the program is in an adapter, or pass --profile ${isa.name} to see what it does wrong`,
  );
}
