/** What both ways of recognising a CPU in a schematic need. */
import { constant, read, variable } from '../../core/model/build.js';
import { type Cpu, watchedTerms } from '../../core/model/cpu.js';
import type { Memory } from '../../core/model/model.js';
import { coneOf } from '../../frontend/logisim/cone.js';
import type { Schematic } from '../../frontend/logisim/schematic.js';
import type { Storage } from '../memories.js';
import type { Outlook } from '../refusal.js';
import type { Held } from '../remarks.js';

export type Recognised = Held & { cpu: Cpu; notes: string[]; outlook?: Outlook };

export function storagesOf({ stores }: Schematic): Storage[] {
  return [...stores].map(([name, { width, address, reads = [address] }]) => {
    return { name, width, size: 2 ** address.width, reads: reads.map((each) => ({ address: each })) };
  });
}

/** With only what can be seen of it. */
export function pruned(cpu: Cpu): Cpu {
  const { model, reset, rom, ram } = cpu;
  const words = [rom, ram].flatMap((place) => {
    const { addressWidth, width } = model.memories.get(place?.memory ?? '') ?? ({} as Memory);
    return place ? read(place.memory, constant(addressWidth, 0), width) : [];
  });
  return {
    ...cpu,
    model: coneOf(model, [...words, ...(reset ? [variable(reset.input, 1)] : []), ...watchedTerms(cpu)]),
  };
}
