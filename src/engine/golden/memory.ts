/** Where the golden model keeps data and the words of devices, and which of them a program has set. */

import { add, and, any, concat, constant, FALSE, firstOf, ne, not, or, read, slice } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';
import { addressBits, dataIndex } from '../../isa/spec/data.js';
import { within } from '../../isa/spec/defined.js';
import type { Effects, Isa } from '../../isa/spec/isa.js';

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
