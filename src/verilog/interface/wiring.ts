import type { ProfileOptions } from '../../load/profile.js';
import type { Cpu } from '../../model/cpu.js';

/**
 * Course CPUs often keep half-finished instructions from an exam, which their hazard logic knows nothing of. Only
 * these are taken to be meant.
 */
export const COURSE: Pick<ProfileOptions, 'conforms' | 'extras'> = {
  conforms: true,
  extras: ['j', 'add', 'addu', 'sub', 'subu'],
};

/** Where a design keeps things, by name, as an adapter would say it. */
export interface Layout {
  clock?: string;
  reset?: string;
  resetCycles: number;
  rom?: string;
  ram?: string;
  registers?: string;
  /** Only where the ROM's read address is not always the fetch address. */
  pc?: string;
  textBase?: number;
  /** The byte address of the first data word, and its index in `ram`. */
  dataBase?: number;
  ramOffset?: number;
  /** Which writes the design reports by itself, through prints or ports. */
  prints: { registers: boolean; memory: boolean };
}

/** What one of the conventions finds in a design. An adapter may fill in the rest. */
export interface Wiring {
  cpu: Partial<Cpu>;
  layout: Omit<Layout, 'resetCycles'>;
  facts: Omit<ProfileOptions, 'profile' | 'adapter' | 'engine'>;
  /** How many of the data memory's words its address can reach. */
  reachableWords?: number;
}
