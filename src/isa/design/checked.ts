import type { Checked } from '../../core/result/checked.js';
import { hexWord } from '../asm/hex.js';
import type { Design } from './design.js';

export function checkedOf({ name, isa }: Design): Checked {
  return {
    design: name,
    profile: isa.name,
    chosen: 'detected',
    instructions: isa.instructions.map((instruction) => instruction.name),
    resetAddress: hexWord(isa.text.base),
    delaySlot: isa.delaySlot,
    programWords: isa.text.words,
    dataWords: isa.data.words,
    leftOut: [],
  };
}
