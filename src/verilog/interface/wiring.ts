import type { ProfileOptions } from '../../load/profile.js';
import type { Cpu } from '../../model/cpu.js';

/** What one of the conventions finds in a design. An adapter may fill in the rest. */
export interface Wiring {
  cpu: Partial<Cpu>;
  facts: Omit<ProfileOptions, 'profile' | 'adapter' | 'engine'>;
  /** How many of the data memory's words its address can reach. */
  reachableWords?: number;
  /** The register file and the program counter, where the trace does not come from prints or ports. */
  registers?: string;
  pc?: string;
  notes: string[];
}
