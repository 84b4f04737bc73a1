/** Where the golden model keeps data and the words of devices, and which of them a program has set. */
import { within } from '../isa/defined.js';
import type { Effects, Isa } from '../isa/isa.js';
import { add, and, any, concat, constant, FALSE, firstOf, ne, not, or, read, slice, sub } from '../model/build.js';
import type { Term } from '../model/term.js';
import { postorder } from '../model/walk.js';

export function addressBits(count: number): number {
  return Math.max(1, Math.ceil(Math.log2(count)));
}

/** Addresses past the end wrap, as they do in a CPU that drops the high bits. */
export function dataIndex({ data }: Isa, wordAddress: Term): Term {
  return slice(sub(wordAddress, data.base / 4), addressBits(data.words) - 1, 0);
}

/** The words of all devices follow one another in the memory `DEVICES`. */
export function deviceOffsets({ devices }: Isa): number[] {
  return devices.reduce((starts, { words }, index) => starts.concat(starts[index] + words), [0]);
}

export function deviceWord(isa: Isa, wordAddress: Term): { hit: Term; index: Term } {
  const offsets = deviceOffsets(isa);
  const width = addressBits(offsets[isa.devices.length]);
  const cases = isa.devices.map((device, number) => {
    const index = slice(add(wordAddress, offsets[number] - device.base / 4), width - 1, 0);
    return [within(concat(wordAddress, constant(2, 0)), device), index] as const;
  });
  return { hit: any(cases.map(([hit]) => hit)), index: firstOf(cases, constant(width, 0)) };
}

export function unwrittenReads(isa: Isa, { register, load, store, jump, state }: Effects): Effects['unpredictable'] {
  const { registers, data } = isa.startsZero;
  if (registers && data) return [];
  const roots = [register, load, store, jump].flatMap((part) => Object.values(part ?? {}));
  const reads = postorder([...roots.filter((root) => typeof root === 'object'), ...state.values()]);
  return reads.flatMap(({ op, name, args: [place] }) => {
    if (op !== 'read' || (name === 'GPR' ? registers : data)) return [];
    if (name === 'GPR') {
      return { when: and(ne(place, 0), not(read('GPR.set', place, 1))), reason: 'a read of a register never written' };
    }
    const inData = and(or(load?.enable ?? FALSE, store?.enable ?? FALSE), not(deviceWord(isa, place).hit));
    return {
      when: and(inData, not(read('MEM.set', dataIndex(isa, place), 1))),
      reason: 'a read of a word never written',
    };
  });
}
