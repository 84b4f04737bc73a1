/** The RISC-V Formal Interface, on which a core reports each instruction as it retires. */
import { and, bit, not, slice } from '../../core/model/build.js';
import type { RegisterPort } from '../../core/model/cpu.js';
import type { Term } from '../../core/model/term.js';
import type { Board } from './board.js';

/**
 * A port for each instruction that may retire in one cycle, the oldest first. Stores are left to the memory itself,
 * since the interface shows only their bytes, and not the word that they leave.
 */
export function rvfiPorts({ outputs }: Board): RegisterPort[] | undefined {
  const port = (role: string): Term | undefined =>
    outputs.find(({ name }) => name.toLowerCase().match(`(^|_)rvfi_${role}(_o)?$`));
  const [valid, trap, index, value, pc] = ['valid', 'trap', 'rd_addr', 'rd_wdata', 'pc_rdata'].map(port);
  if (!valid || index?.width !== 5 * valid.width || value?.width !== 32 * valid.width) return undefined;
  return Array.from({ length: valid.width }, (_, channel) => {
    const part = (whole: Term, width: number): Term => slice(whole, (channel + 1) * width - 1, channel * width);
    const retires = bit(valid, channel);
    return {
      enable: trap?.width === valid.width ? and(retires, not(bit(trap, channel))) : retires,
      index: part(index, 5),
      value: part(value, 32),
      pc: pc?.width === value.width ? part(pc, 32) : undefined,
    };
  });
}
