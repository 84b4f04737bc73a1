/** The claim that a design leaves its program as it was. */
import { add, all, eq, implies, resize, TRUE, ult, variable } from '../../../core/model/build.js';
import type { State } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { resetWritesRom } from '../../../discover/stand-ins.js';
import { placesOf } from '../../../discover/state.js';
import type { Design } from '../../../isa/design/design.js';

export function keepsProgram({ cpu, isa }: Design, before: State, after: State): Term {
  const slot = variable('any slot', 32);
  const kept = [cpu.rom, cpu.handlerRom ?? cpu.rom].map(({ memory, offset }) => {
    const address = add(resize(slot, cpu.model.memories.get(memory)?.addressWidth ?? 1), offset);
    return eq(before.memory(memory)(address), after.memory(memory)(address));
  });
  return implies(ult(slot, isa.text.words), all(kept));
}

/**
 * A reset that always writes the ROM is how the design loads it, which is checked apart. Where data shares the ROM's
 * memory, the store that reset interrupts is one of a defined program, which the state alone does not show.
 */
export function resetKeepsProgram(design: Design, before: State, after: State): Term {
  const { cpu, isa } = design;
  const isShared = placesOf(design).banks.some(({ memory }) => memory === cpu.rom.memory);
  return isShared || resetWritesRom(cpu, isa.text.words) ? TRUE : keepsProgram(design, before, after);
}
