/** Write traces as the course's testbenches print them. */

import { type Trace, WRITE_SIZE, type WriteLog } from '../core/model/execution.js';
import type { Write } from '../core/result/finding.js';
import { hexWord } from '../isa/asm/hex.js';
import type { Isa } from '../isa/spec/isa.js';
import { targetName } from './witness.js';

function timeOf({ entries, count }: WriteLog, index: number): number {
  return index < count ? entries[index * WRITE_SIZE + 3] : Number.POSITIVE_INFINITY;
}

/**
 * Both streams in program order. A pipeline stores in the cycle in which the instruction before the store writes its
 * register, so on a tie the register comes first.
 */
export function writesOf({ registers, memory }: Trace, withPc = true, isa?: Isa): Write[] {
  const writes: Write[] = [];
  for (let r = 0, m = 0; r < registers.count || m < memory.count; ) {
    const isRegister = timeOf(registers, r) <= timeOf(memory, m);
    const { entries } = isRegister ? registers : memory;
    const at = (isRegister ? r++ : m++) * WRITE_SIZE;
    const target = targetName({ stream: isRegister ? 'registers' : 'memory', target: entries[at + 1] }, isa);
    writes.push({ ...(withPc && { pc: hexWord(entries[at]) }), target, value: hexWord(entries[at + 2]) });
  }
  return writes;
}

/** `@00003000: $ 8 <= 00000001` */
export function formatWrite({ pc, target, value }: Write): string {
  return `${pc === undefined ? '' : `@${pc}: `}${target.replace(/^\$(?=\d$)/, '$ ')} <= ${value}`;
}
