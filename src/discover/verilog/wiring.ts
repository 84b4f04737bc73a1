import type { Cpu } from '../../core/model/cpu.js';
import type { Layout } from '../../frontend/verilog/layout.js';
import type { ProfileOptions } from '../profile.js';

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
  /** How many of the data memory's words its address can reach. */
  reachableWords?: number;
}
