import type { Cpu } from '../../core/model/cpu.js';
import type { Layout } from '../../frontend/verilog/layout.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import type { Design } from '../../isa/design/design.js';
import type { ProfileOptions } from '../profile.js';
import { bindsReset } from '../standard.js';
import type { Load } from './memories.js';

/**
 * Course CPUs often keep half-finished instructions from an exam, which their hazard logic knows nothing of. Only
 * these are taken to be meant.
 */
export const COURSE: Pick<ProfileOptions, 'conforms' | 'extras'> = {
  conforms: true,
  extras: ['j', 'add', 'addu', 'sub', 'subu'],
};

/** What one of the conventions finds in a design. An adapter may fill in the rest. */
export interface Wiring {
  cpu: Partial<Cpu>;
  layout: Omit<Layout, 'resetCycles'>;
  facts: Omit<ProfileOptions, 'profile' | 'adapter' | 'engine'>;
  /** The load of the program, or its stand-in where the design has none. */
  program?: Load;
}

/** A loaded design beside its text, for the checks of what the harness replaces. */
export interface Written {
  design: Design;
  netlist: Netlist;
  hierarchy: Hierarchy;
  program?: Load;
  /** It has one of the course's interfaces. */
  conforms: boolean;
}

/** Whether the course's judge is to run it, and so needs its `code.txt` loaded and its writes printed. */
export function isForJudge({ design: { standard }, conforms, hierarchy }: Written): boolean {
  return bindsReset(standard) || (conforms && hierarchy.top.name === 'mips');
}
